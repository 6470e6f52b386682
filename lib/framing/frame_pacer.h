// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_PACER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_PACER_H

#include "framing/frame_scheduler.h"
#include "threads/published.h"
#include <chrono>
#include <optional>

namespace gr::gsfim::core {

//! Holds a scheduler's next frame back: until a radio's clock is near its time, or, in a
//! simulation, until the reports are in.
class frame_pacer
{
public:
    frame_pacer(frame_scheduler& scheduler, bool waits_for_reports);

    //! As framer::set_time(). Any thread may call. \throws std::invalid_argument
    void set_time(double radio_time, double lead);
    bool has_clock() const { return d_clock.get().has_value(); }

    bool is_frame_due();

    //! Lets a moment pass in which no frame was made.
    void rest();

    //! Begins any wait for reports anew.
    void restart() { d_waiting_since.reset(); }

private:
    using host_clock = std::chrono::steady_clock;

    //! A radio's clock, read from the host's.
    struct radio_clock {
        host_clock::time_point set_at;
        double time_then;
        double lead;

        double now() const;
    };

    bool is_near_its_time(const radio_clock& clock);
    bool has_its_reports();

    frame_scheduler& d_scheduler;
    bool d_waits_for_reports;
    std::optional<host_clock::time_point> d_waiting_since;
    published<std::optional<radio_clock>> d_clock;
};

} // namespace gr::gsfim::core

#endif
