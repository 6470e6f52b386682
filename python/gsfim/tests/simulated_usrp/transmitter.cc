// SPDX-License-Identifier: GPL-3.0-or-later

#include "transmitter.h"
#include <uhd/utils/log.hpp>
#include <algorithm>
#include <string>

namespace gr::gsfim::simulated_usrp {
namespace {

constexpr size_t most_events = 1000; // b200_impl.cpp, rfnoc_tx_streamer.cpp

bool drops_bursts(const stream_setup& setup)
{
    const std::string policy = setup.stream_args.get("underflow_policy", "next_packet");
    if (!setup.owner->kind.is_b200_series || policy == "next_packet") {
        return false;
    }
    if (policy != "next_burst") {
        throw uhd::value_error("the simulated USRP has no underflow policy " + policy);
    }
    return true;
}

} // namespace

transmitter::transmitter(const stream_setup& setup, air& medium)
    : d_setup(setup),
      d_radio(*setup.owner),
      d_air(medium),
      d_rate(setup.tuned.rate),
      d_bits(setup.bits()),
      d_analogue(setup),
      d_drops_bursts(drops_bursts(setup)),
      d_struck_bursts(d_radio.places("late")),
      d_counted_length(d_radio.args.cast<size_t>("counted_length", 0)),
      d_stalls(d_radio.places("underflow_after")),
      d_stall_length(d_radio.args.cast("underflow_length", 1000.0))
{
    if (size_t(setup.channels()) > sender{}.full_scale.size()) {
        throw uhd::value_error("the simulated air has too few antennas for this stream");
    }
}

int64_t transmitter::take(packet& next)
{
    const core::signal_view samples(next.samples.data(),
                                    next.samples.size() / d_setup.channels(),
                                    d_setup.channels());
    const file_lock lock = d_air.hold();
    const double now = d_air.now();
    const int64_t arrival = arrival_of(samples.items(), now);
    notice_underflow(arrival);

    if (d_state == state::idle && samples.items() > 0) {
        begin_burst(next, samples.items(), std::max(arrival, d_end));
    }
    if (d_state == state::running) {
        const double lead = double(d_end) / d_rate - now;
        d_least_lead = std::min(d_least_lead, lead);
        d_most_lead = std::max(d_most_lead, lead);
        d_lead_sum += lead * double(samples.items());
        radiate(samples);
        if (next.ends_burst) {
            tell(uhd::async_metadata_t::EVENT_CODE_BURST_ACK, d_end);
        }
    }
    if (next.ends_burst || d_state == state::dropping_packet) {
        d_state = state::idle;
    }
    return std::max(arrival, d_end);
}

int64_t transmitter::arrival_of(size_t length, double now)
{
    d_link_free =
        std::max(d_link_free, now * d_rate) + double(length) * d_setup.link_load();
    if (!d_stalls.empty() && d_taken >= *d_stalls.begin()) {
        d_stalls.erase(d_stalls.begin());
        d_link_free = std::max(d_link_free, double(d_end) + d_stall_length);
    }
    d_taken += length;
    return int64_t(std::ceil(d_link_free));
}

void transmitter::notice_underflow(int64_t moment)
{
    if (d_state == state::running && moment > d_end) {
        d_state = d_drops_bursts                ? state::dropping_burst
                  : d_radio.kind.is_b200_series ? state::dropping_packet
                                                : state::idle;
        ++d_underflows;
        tell(uhd::async_metadata_t::EVENT_CODE_UNDERFLOW, d_end);
        UHD_LOG_FASTPATH("U");
    }
}

void transmitter::begin_burst(const packet& next, size_t length, int64_t earliest)
{
    const int64_t first =
        next.time ? (*next.time - d_radio.clock.offset()).to_ticks(d_rate) : earliest;
    bool is_struck = false;
    if (next.starts_burst && length >= d_counted_length) {
        is_struck = d_struck_bursts.count(d_counted) > 0;
        d_air.note_burst(d_counted++, first);
    }
    if (is_struck || first < earliest || !d_radio.clock.are_aligned()) {
        d_state =
            is_struck || d_drops_bursts ? state::dropping_burst : state::dropping_packet;
        ++d_late_packets;
        d_late_bursts += size_t(next.starts_burst);
        tell(uhd::async_metadata_t::EVENT_CODE_TIME_ERROR, earliest);
        UHD_LOG_FASTPATH("L");
        return;
    }
    d_state = state::running;
    d_burst_start = d_end = first;
    ++d_bursts;
    // The last burst's tail was never pushed out of the filters.
    d_analogue.clear();
}

void transmitter::radiate(core::signal_view samples)
{
    const auto is_zero = [](core::sample value) { return value == core::sample{}; };
    for (size_t i = 0; i < samples.items(); ++i) {
        if (!std::all_of(samples.item(i), samples.item(i + 1), is_zero)) {
            d_signal.add(d_end + int64_t(i), 1);
        }
    }
    d_clipped += convert(samples, d_bits);
    d_analogue.pass(d_end, samples);

    const double ramp = d_radio.kind.ramp_seconds * d_rate;
    const auto since = double(d_end - d_burst_start);
    for (size_t i = 0; i < samples.items() && since + double(i) < ramp; ++i) {
        for (core::sample& value : samples.slice(i, 1).values()) {
            value *= float((since + double(i)) / ramp);
        }
    }

    sender from{ d_setup.tuned, samples.antennas() };
    for (int channel = 0; channel < samples.antennas(); ++channel) {
        from.full_scale[channel] = amplitude_of(d_setup.full_scale_dbm(channel));
    }
    d_air.send(from, d_end, samples);
    d_on_air.add(d_end, int64_t(samples.items()));
    d_end += int64_t(samples.items());
}

// Each channel reports on its own.
void transmitter::tell(event_code code, int64_t moment)
{
    const uhd::time_spec_t time =
        uhd::time_spec_t::from_ticks(moment, d_rate) + d_radio.clock.offset();
    for (int channel = 0; channel < d_setup.channels(); ++channel) {
        d_events.push_back({ moment, { size_t(channel), true, time, code, {} } });
    }
    const double now = d_air.now() * d_rate;
    while (d_events.size() > most_events && double(d_events[most_events].first) <= now) {
        d_events.pop_front();
    }
}

std::optional<uhd::async_metadata_t> transmitter::next_event()
{
    const auto now = int64_t(d_air.now() * d_rate);
    notice_underflow(now);
    if (d_events.empty() || d_events.front().first > now) {
        return std::nullopt;
    }
    const uhd::async_metadata_t event = d_events.front().second;
    d_events.pop_front();
    return event;
}

record::figures transmitter::figures() const
{
    return { { "samples", d_on_air.count },
             { "dropped_samples", int64_t(d_taken) - d_on_air.count },
             { "air_share", d_on_air.share() },
             { "signal_share", d_signal.share() },
             { "bursts", d_bursts },
             { "underflows", d_underflows },
             { "late_bursts", d_late_bursts },
             { "late_packets", d_late_packets },
             { "clipped", d_clipped },
             { "least_lead", d_least_lead },
             { "mean_lead",
               d_on_air.count > 0 ? d_lead_sum / double(d_on_air.count) : NAN },
             { "most_lead", d_most_lead } };
}

} // namespace gr::gsfim::simulated_usrp
