// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_scheduler.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gsfim::core {

frame_scheduler::frame_scheduler(const link_config& config,
                                 const frame_settings& settings)
    : d_config(config),
      d_settings(settings),
      d_layout(config),
      d_encoder(config, settings),
      d_feedback(config, settings.max_report_age),
      d_time(settings.start_time),
      d_waits(config.users())
{
    d_counts.users.resize(config.users());
}

void frame_scheduler::take_report(channel_report report)
{
    const int user = report.user;
    switch (d_feedback.accept(std::move(report))) {
    case feedback::verdict::accepted:
        ++d_counts.users[user].reports;
        break;
    case feedback::verdict::malformed:
        ++d_counts.malformed_reports;
        break;
    case feedback::verdict::unknown_user:
        ++d_counts.unknown_user_reports;
        break;
    case feedback::verdict::stale:
        ++d_counts.stale_reports;
        break;
    }
}

void frame_scheduler::follow_clock(double earliest)
{
    d_has_clock = true;
    d_time = std::max(d_time, earliest);
}

std::optional<frame_header>
frame_scheduler::choose_header(const std::vector<user_queue>& queues)
{
    std::vector<size_t> sendable;
    bool is_anyone_waiting = false;
    bool have_all_ended = true;
    for (int user = 0; user < d_config.users(); ++user) {
        const size_t bytes = queues[user].bytes.size();
        sendable.push_back(d_feedback.serves(user) ? bytes : 0);
        is_anyone_waiting = is_anyone_waiting || bytes > 0;
        have_all_ended = have_all_ended && bytes == 0 && queues[user].is_closed;
    }
    frame_header header = d_encoder.header_for(sendable);
    const bool is_sounding_due = d_time - d_last_sounding >= d_settings.sounding_interval;
    const bool has_payload = header.payload_symbols > 0;
    const bool is_worth_sending_empty =
        d_has_clock ? is_sounding_due
                    : is_anyone_waiting || have_all_ended || d_needs_flush;
    if (has_finished() || !(has_payload || is_worth_sending_empty)) {
        return {};
    }
    d_needs_flush = has_payload;
    d_closing_frames -= int(have_all_ended);

    header.number = d_counts.frames & frame_number_mask;
    header.has_sounding = is_sounding_due || !has_payload;
    for (int user = 0; user < d_config.users(); ++user) {
        header.users[user].has_ended =
            queues[user].is_closed && queues[user].bytes.empty();
    }
    return header;
}

std::optional<frame_plan> frame_scheduler::next_frame(std::vector<user_queue>& queues)
{
    d_feedback.advance(d_time, !d_has_clock);
    const auto header = choose_header(queues);
    if (!header) {
        return {};
    }

    frame_plan plan{
        *header,         {},    &d_feedback.precoder().weights, d_feedback.designs(),
        d_counts.frames, d_time
    };
    d_abandoned_users.clear();
    for (int user = 0; user < d_config.users(); ++user) {
        plan.bytes.push_back(queues[user].bytes.data());
        account_for(user, header->users[user].bytes, queues[user]);
    }

    const size_t length = d_layout.samples(*header);
    if (header->has_sounding) {
        d_feedback.note_sounding(header->number, d_time);
        d_last_sounding = d_time;
        ++d_counts.soundings;
    }
    d_frame_times = { d_frame_times[1], d_time };
    ++d_counts.frames;
    d_counts.samples += length;
    d_time += double(length) / d_config.sample_rate() + d_settings.burst_gap;
    return plan;
}

void frame_scheduler::account_for(int user, size_t sent, user_queue& queue)
{
    user_service& service = d_counts.users[user];
    service.is_served = d_feedback.serves(user);
    service.report_age = d_feedback.age(user);
    service.bytes += sent;

    size_t spent = sent;
    if (service.is_served) {
        d_waits[user] = {};
    } else if (!queue.bytes.empty() && has_lost_patience(user)) {
        spent = std::min(d_encoder.capacity(user), queue.bytes.size());
        service.dropped_bytes += spent;
    }
    queue.bytes = queue.bytes.subspan(spent, queue.bytes.size() - spent);
}

//! A user on the air may yet be switched on, but a simulation has to end.
bool frame_scheduler::has_lost_patience(int user)
{
    user_wait& wait = d_waits[user];
    wait.since = std::min(wait.since, d_time);
    if (d_has_clock || !std::isinf(d_settings.patience)) {
        return d_time - wait.since > d_settings.patience;
    }
    if (++wait.frames == simulated_patience_frames) {
        d_abandoned_users.push_back(user);
    }
    return wait.frames >= simulated_patience_frames;
}

} // namespace gr::gsfim::core
