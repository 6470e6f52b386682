// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ADAPTATION_LINK_ADAPTER_H
#define INCLUDED_GSFIM_ADAPTATION_LINK_ADAPTER_H

#include <gnuradio/gsfim/core/link_quality.h>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! What has become of a user's payloads.
struct packet_fate {
    uint64_t frame = 0;         //!< the last that it has decoded
    uint64_t damaged_bytes = 0; //!< packet_counts::damaged_bytes up to there
};

/*!
 * \brief Chooses one user's modulation and coding scheme (MCS) for each frame.
 *
 * It takes the fastest whose threshold lies a margin under the reported quality. An outer
 * loop learns that margin, since the user's detector is not known. A loss raises it. It
 * falls only after a single frame at the next faster MCS has arrived, so a wrong guess
 * costs one frame and not a round trip's worth.
 */
class link_adapter
{
public:
    //! The thresholds are for a loss of one half, and are off by about 0.6 dB.
    static constexpr double first_margin_db = 1.5;

    //! \p table is mcs_table(), or a part of it.
    explicit link_adapter(std::vector<mcs> table) : d_table(std::move(table)) {}

    void use_table(std::vector<mcs> table) { d_table = std::move(table); }

    //! Without a figure it takes the most robust MCS. \p frame is the next to be sent.
    void take_quality(std::optional<double> quality_db, uint64_t frame);
    void take_fate(const packet_fate& fate, uint64_t frame);

    //! For the next frame.
    const mcs& choice() const;
    //! That frame has had a payload for this user.
    void note_sent(uint64_t frame);

    //! The choice but for probes.
    const mcs& usual() const;
    const std::optional<double>& quality_db() const { return d_quality_db; }

private:
    const mcs* probe() const;

    std::vector<mcs> d_table;
    std::optional<double> d_quality_db;
    double d_margin_db = first_margin_db;
    std::optional<packet_fate> d_fate;
    uint64_t d_excused_until =
        0;                // frames before it were sent on knowledge since corrected
    int d_bad_rounds = 0; // in a row
    std::optional<uint64_t> d_probe; // the frame whose fate is awaited
    int d_frames_until_probe =
        40; // a short transfer would not gain what a probe may lose
};

} // namespace gr::gsfim::core

#endif
