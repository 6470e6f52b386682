// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_pacer.h"
#include "base/checks.h"
#include <algorithm>
#include <thread>

namespace gr::gsfim::core {

frame_pacer::frame_pacer(frame_scheduler& scheduler, bool waits_for_reports)
    : d_scheduler(scheduler), d_waits_for_reports(waits_for_reports)
{
}

double frame_pacer::radio_clock::now() const
{
    return time_then + std::chrono::duration<double>(host_clock::now() - set_at).count();
}

void frame_pacer::set_time(double radio_time, double lead)
{
    require_range("the radio's time in seconds", radio_time, 0, 1e10);
    require_range("the lead in seconds", lead, 1e-4, 60);
    d_clock.set(radio_clock{ host_clock::now(), radio_time, lead });
}

bool frame_pacer::is_frame_due()
{
    const std::optional<radio_clock> clock = d_clock.get();
    return clock ? is_near_its_time(*clock) : has_its_reports();
}

void frame_pacer::rest()
{
    if (const std::optional<radio_clock> clock = d_clock.get()) {
        d_scheduler.follow_clock(clock->now() + clock->lead);
        std::this_thread::sleep_for(
            std::chrono::duration<double>(std::min(1e-3, clock->lead / 8)));
    } else if (d_waiting_since) {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
}

bool frame_pacer::is_near_its_time(const radio_clock& clock)
{
    const double now = clock.now();
    const bool is_behind = d_scheduler.time() < now + clock.lead / 2;
    d_scheduler.follow_clock(is_behind ? now + clock.lead : now);
    return d_scheduler.time() <= now + clock.lead;
}

// A lost frame brings no report, so the wait has an end.
bool frame_pacer::has_its_reports()
{
    if (!d_waits_for_reports || !d_scheduler.awaits_report()) {
        d_waiting_since.reset();
        return true;
    }
    const auto now = host_clock::now();
    d_waiting_since = d_waiting_since.value_or(now);
    if (now - *d_waiting_since > std::chrono::milliseconds(300)) {
        d_scheduler.stop_awaiting();
    }
    return false;
}

} // namespace gr::gsfim::core
