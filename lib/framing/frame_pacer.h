// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_PACER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_PACER_H

#include "framing/frame_scheduler.h"
#include "threads/published.h"
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <optional>

namespace gr::gsfim::core {

//! Holds a scheduler's next frame back: until a radio's clock is near its time, or, in a
//! simulation, until the reports are in.
class frame_pacer
{
public:
    explicit frame_pacer(frame_scheduler& scheduler) : d_scheduler(scheduler) {}

    //! As framer::set_time(). Any thread may call. \throws std::invalid_argument
    void set_time(double radio_time, double lead, double max_lead, double speed);
    bool has_clock() const { return d_clock.get().has_value(); }

    //! \p was_held: the last frame had to wait for room in the buffers after it.
    bool is_frame_due(bool was_held);
    //! Sleeps briefly, when no frame was made.
    void rest();
    //! The radio has had an underflow, or was given a burst too late.
    void note_underflow();
    //! For a new run.
    void restart();

    //! The scheduler's, with what is known of the radio's clock.
    framer_counts counts() const;

private:
    using host_clock = std::chrono::steady_clock;

    //! A radio's clock, read from the host's.
    struct radio_clock {
        host_clock::time_point set_at;
        double time_then;
        double least_lead;
        double most_lead;
        double speed;

        double now() const;
    };

    double lead(const radio_clock& clock) const
    {
        return std::clamp(d_lead, clock.least_lead, clock.most_lead);
    }
    void lengthen_lead(const radio_clock& clock);
    bool is_near_its_time(const radio_clock& clock, bool was_held);
    bool has_its_reports();

    frame_scheduler& d_scheduler;
    std::optional<host_clock::time_point> d_waiting_since;
    published<std::optional<radio_clock>> d_clock;
    bool d_has_begun = false; // to follow that clock, in this run
    double d_lead = 0;
    double d_lead_changed_at = -INFINITY;
    double d_last_lead = 0;
    uint64_t d_late_frames = 0;
};

} // namespace gr::gsfim::core

#endif
