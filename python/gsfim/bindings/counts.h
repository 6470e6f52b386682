// SPDX-License-Identifier: GPL-3.0-or-later

// The blocks' counts reach Python as dictionaries.

#ifndef INCLUDED_GSFIM_BINDINGS_COUNTS_H
#define INCLUDED_GSFIM_BINDINGS_COUNTS_H

#include "bindings.h"
#include <gnuradio/gsfim/framer_counts.h>
#include <gnuradio/gsfim/packet_counts.h>
#include <gnuradio/gsfim/synchronizer_counts.h>
#include <cmath>
#include <optional>

namespace gr::gsfim::python {

inline py::dict as_dict(const packet_counts& c)
{
    return py::dict("packets"_a = c.packets,
                    "bytes"_a = c.bytes,
                    "lost_packets"_a = c.lost_packets,
                    "lost_bytes"_a = c.lost_bytes,
                    "crc_failures"_a = c.crc_failures,
                    "restarts"_a = c.restarts,
                    "has_ended"_a = c.has_ended,
                    "damaged_bytes"_a = c.damaged_bytes);
}

inline py::dict as_dict(const synchronizer_counts& c)
{
    return py::dict("samples"_a = c.samples,
                    "frames"_a = c.frames,
                    "missed_frames"_a = c.missed_frames,
                    "bad_headers"_a = c.bad_headers,
                    "foreign_frames"_a = c.foreign_frames,
                    "cut_frames"_a = c.cut_frames,
                    "gaps"_a = c.gaps,
                    "is_mirrored"_a = c.faults.is_mirrored,
                    "far_offset_hz"_a = c.faults.far_offset_hz,
                    "rate_ratio"_a = c.faults.rate_ratio);
}

inline py::dict as_dict(const framer_counts& c)
{
    py::list users;
    for (const user_service& user : c.users) {
        users.append(py::dict("is_served"_a = user.is_served,
                              "bytes"_a = user.bytes,
                              "dropped_bytes"_a = user.dropped_bytes,
                              "reports"_a = user.reports,
                              "report_age"_a = user.report_age,
                              "lacks_rank"_a = user.lacks_rank,
                              "order"_a = user.order,
                              "code"_a = user.code,
                              "quality_db"_a = std::isnan(user.quality_db)
                                                   ? std::nullopt
                                                   : std::optional(user.quality_db)));
    }
    return py::dict("frames"_a = c.frames,
                    "soundings"_a = c.soundings,
                    "samples"_a = c.samples,
                    "clipped_values"_a = c.clipped_values,
                    "malformed_reports"_a = c.malformed_reports,
                    "unknown_user_reports"_a = c.unknown_user_reports,
                    "stale_reports"_a = c.stale_reports,
                    "air_share"_a = c.air_share,
                    "lead"_a = c.lead,
                    "late_frames"_a = c.late_frames,
                    "frames_in_turn"_a = c.frames_in_turn,
                    "users"_a = users);
}

template <typename Block>
py::dict counts_of(const Block& block)
{
    return as_dict(block.counts());
}

} // namespace gr::gsfim::python

#endif
