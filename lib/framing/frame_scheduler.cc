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
      d_feedback(config, settings.max_report_age, settings.predict),
      d_time(settings.start_time),
      d_waits(config.users())
{
    d_counts.users.resize(config.users());
    if (settings.adapt) {
        d_chooser.emplace(config, settings.max_report_age);
    }
    const frame_header full =
        d_encoder.header_for(std::vector<size_t>(config.users(), max_block_bytes));
    for (int user = 0; user < config.users(); ++user) {
        d_feedback.set_needed_sinr(
            user, needed_sinr(config, full.users[user], full.payload_symbols));
    }
}

void frame_scheduler::take_report(channel_report report)
{
    const int user = report.user;
    const link_rating rating = report.rating;
    switch (d_feedback.accept(std::move(report))) {
    case feedback::verdict::accepted:
        ++d_counts.users[user].reports;
        d_counts.users[user].quality_db =
            rating.quality_db.value_or(d_counts.users[user].quality_db);
        if (d_chooser) {
            d_chooser->take_rating(user, rating, d_counts.frames, d_time);
        }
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
    if (d_feedback.is_in_turn()) {
        keep_one_in_turn(sendable);
    }
    if (d_chooser) {
        d_chooser->choose(d_counts.frames, d_time, d_encoder);
    }
    frame_header header = d_encoder.header_for(sendable);
    const bool is_sounding_due =
        d_time - d_last_sounding >= d_settings.sounding_interval ||
        (d_chooser && d_chooser->wants_sounding(header));
    const bool has_payload = header.payload_symbols > 0;
    const bool is_worth_sending_empty =
        is_live() ? is_sounding_due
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

void frame_scheduler::keep_one_in_turn(std::vector<size_t>& sendable)
{
    for (int step = 1; step <= d_config.users(); ++step) {
        const int user = (d_last_in_turn + step) % d_config.users();
        if (const size_t bytes = sendable[user]; bytes > 0) {
            std::fill(sendable.begin(), sendable.end(), 0);
            sendable[user] = bytes;
            d_last_in_turn = user;
            ++d_counts.frames_in_turn;
            return;
        }
    }
}

std::optional<frame_plan> frame_scheduler::next_frame(std::vector<user_queue>& queues)
{
    d_feedback.advance(d_time, !is_live());
    const auto header = choose_header(queues);
    d_abandoned_users.clear();
    if (!header && d_settings.continuous && !has_finished()) {
        return plan_silence();
    }
    if (!header) {
        // Without a clock, how often this is called must leave no trace.
        if (d_has_clock) {
            prepare_next_frame();
        }
        return {};
    }

    frame_plan plan{
        *header,         {},     &d_feedback.precoder().weights,   d_feedback.designs(),
        d_counts.frames, d_time, padding_for(d_config, d_settings)
    };
    for (int user = 0; user < d_config.users(); ++user) {
        plan.bytes.push_back(queues[user].bytes.data());
        account_for(user, header->users[user], queues[user]);
    }
    if (d_chooser) {
        d_chooser->note_sent(d_counts.frames, *header);
    }

    if (header->has_sounding) {
        d_feedback.note_sounding(header->number, d_time);
        d_last_sounding = d_time;
        ++d_counts.soundings;
    }
    d_frame_times = { d_frame_times[1], d_time };
    d_first_time = d_counts.frames++ == 0 ? d_time : d_first_time;
    d_counts.samples += d_layout.samples(*header);
    pass_time(plan);
    return plan;
}

//! The silence lasts at most until the next sounding, and is short enough that new bytes
//! hardly wait.
frame_plan frame_scheduler::plan_silence()
{
    constexpr double longest = 0.5e-3;
    const double seconds =
        std::min(longest, d_last_sounding + d_settings.sounding_interval - d_time);
    const double symbols =
        std::ceil(seconds * d_config.sample_rate() / d_config.samples_per_symbol());
    frame_plan plan{ d_encoder.header_for(std::vector<size_t>(d_config.users())),
                     {},
                     &d_feedback.precoder().weights,
                     d_feedback.designs(),
                     d_counts.frames,
                     d_time,
                     { int(std::clamp(symbols, 1.0, 4096.0)), 0, true } };
    // The chain's tag needs a valid header, which has a sounding or a payload.
    plan.header.has_sounding = true;
    pass_time(plan);
    return plan;
}

void frame_scheduler::pass_time(const frame_plan& plan)
{
    const double rate = d_config.sample_rate();
    d_time += plan.padding.around(d_layout.symbols(plan.header)) *
                  double(d_config.samples_per_symbol()) / rate +
              d_settings.burst_gap;
    d_counts.air_share =
        std::min(1.0, double(d_counts.samples) / rate / (d_time - d_first_time));
    prepare_next_frame();
}

//! Starts the next frame's precoder design. The frame's length is not known yet, so the
//! weights are for the middle of a full payload. Reports are dated by their frames'
//! starts, so this counts from the sounding symbols.
void frame_scheduler::prepare_next_frame()
{
    const double symbols = d_layout.body_symbols(d_layout.longest()) -
                           (d_config.tx_antennas() + d_config.symbols_per_frame()) / 2.0;
    d_feedback.prepare(d_time +
                       symbols * d_config.samples_per_symbol() / d_config.sample_rate());
}

void frame_scheduler::account_for(int user, const user_block& sent, user_queue& queue)
{
    user_service& service = d_counts.users[user];
    service.is_served = d_feedback.serves(user);
    service.report_age = d_feedback.age(user);
    service.bytes += sent.bytes;
    if (sent.bytes > 0) {
        service.order = sent.order;
        service.code = name_of_code(sent.code);
    }
    const std::vector<int>& lacking = d_feedback.precoder().users_lacking_rank;
    service.lacks_rank = std::count(lacking.begin(), lacking.end(), user) > 0;

    size_t spent = sent.bytes;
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
