// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_pacer.h"
#include "base/checks.h"
#include <algorithm>
#include <thread>
#include <utility>

namespace gr::gsfim::core {

namespace {

// The lead is how long before its time a frame is made. It grows quickly and falls
// slowly, as a late frame costs more than old CSI. The values are empirical.
constexpr double lead_growth = 1.5;
constexpr double lead_decay = 0.8;
constexpr double calm_seconds = 5;
//! One stall brings a flood of messages, and gr-uhd passes them on up to this late.
constexpr double one_stall_seconds = 0.1;

} // namespace

double frame_pacer::radio_clock::now() const
{
    return time_then +
           speed * std::chrono::duration<double>(host_clock::now() - set_at).count();
}

void frame_pacer::set_time(double radio_time, double lead, double max_lead, double speed)
{
    require_range("the radio's time in seconds", radio_time, 0, 1e10);
    require_range("the lead in seconds", lead, 1e-4, 60);
    require_range("the largest lead in seconds", max_lead, 0, 60);
    require_range("the speed of the radio's clock", speed, 1e-6, 1e6);
    d_clock.set(radio_clock{
        host_clock::now(), radio_time, lead, std::max(lead, max_lead), speed });
}

bool frame_pacer::is_frame_due(bool was_held)
{
    const std::optional<radio_clock> clock = d_clock.get();
    return clock ? is_near_its_time(*clock, was_held) : has_its_reports();
}

void frame_pacer::rest()
{
    if (const std::optional<radio_clock> clock = d_clock.get()) {
        if (!d_scheduler.settings().continuous) {
            d_scheduler.follow_clock(clock->now() + lead(*clock));
        }
        std::this_thread::sleep_for(std::chrono::duration<double>(
            std::min(1e-3, lead(*clock) / 8 / clock->speed)));
    } else if (d_waiting_since) {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
}

void frame_pacer::note_underflow()
{
    if (const std::optional<radio_clock> clock = d_clock.get()) {
        lengthen_lead(*clock);
    }
}

void frame_pacer::restart()
{
    d_waiting_since.reset();
    d_has_begun = false;
}

framer_counts frame_pacer::counts() const
{
    framer_counts all = d_scheduler.counts();
    all.lead = d_last_lead;
    all.late_frames = d_late_frames;
    return all;
}

void frame_pacer::lengthen_lead(const radio_clock& clock)
{
    if (const double now = clock.now();
        std::abs(now - d_lead_changed_at) > one_stall_seconds) {
        d_lead = lead_growth * lead(clock);
        d_lead_changed_at = now;
    }
}

bool frame_pacer::is_near_its_time(const radio_clock& clock, bool was_held)
{
    const double now = clock.now();
    const double ahead = d_scheduler.time() - now;
    const bool has_begun = std::exchange(d_has_begun, true);
    if (ahead < 0 && has_begun) {
        ++d_late_frames;
        lengthen_lead(clock);
    } else if (d_lead > clock.least_lead &&
               std::abs(now - d_lead_changed_at) > calm_seconds) {
        d_lead = lead_decay * lead(clock);
        d_lead_changed_at = now;
    }

    // A burst can be put off before it is late, but a stream has no gaps. Nor is it the
    // host's fault if a radio's buffers hold less than the lead.
    const bool can_put_off =
        !has_begun || !(d_scheduler.settings().continuous || was_held);
    const bool is_behind = ahead < (can_put_off ? lead(clock) / 2 : 0);
    d_scheduler.follow_clock(is_behind ? now + lead(clock) : now);
    if (d_scheduler.time() > now + lead(clock)) {
        return false;
    }
    d_last_lead = d_scheduler.time() - now;
    return true;
}

// A lost frame brings no report, so the wait times out.
bool frame_pacer::has_its_reports()
{
    if (!d_scheduler.settings().waits_for_reports || !d_scheduler.awaits_report()) {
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
