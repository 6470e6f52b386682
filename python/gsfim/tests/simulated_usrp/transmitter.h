// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_TRANSMITTER_H
#define INCLUDED_GSFIM_SIMULATED_USRP_TRANSMITTER_H

#include "analogue.h"
#include "streams.h"
#include <cmath>
#include <cstdint>
#include <deque>
#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace gr::gsfim::simulated_usrp {

struct packet {
    std::vector<core::sample> samples; //!< `[item][channel]`
    std::optional<uhd::time_spec_t> time;
    bool starts_burst = false;
    bool ends_burst = false;
};

//! The samples from the first that counted to the last, and how many of them did.
struct occupancy {
    int64_t first = 0;
    int64_t end = 0;
    int64_t count = 0;

    void add(int64_t sample, int64_t samples)
    {
        first = count == 0 ? sample : first;
        end = sample + samples;
        count += samples;
    }
    double share() const { return count > 0 ? double(count) / double(end - first) : 0; }
};

/*!
 * \brief The radio's side of a transmit stream, after UHD's new_tx_control.v and
 * radio_tx_core.v.
 *
 * A packet's fate is settled when it arrives, and it is written to the air ahead of its
 * time. An idle radio waits for a packet's time, and drops one that is late. A running
 * radio ignores times, until the burst ends or its samples run out. Moments are in the
 * air's samples. One thread may call at a time.
 */
class transmitter
{
public:
    //! \throws uhd::value_error
    transmitter(const stream_setup& setup, air& medium);

    //! Returns the moment at which the packet has left the buffer. Spoils its samples.
    int64_t take(packet& next);

    //! The next event whose moment has come.
    std::optional<uhd::async_metadata_t> next_event();

    record::figures figures() const;

private:
    enum class state { idle, running, dropping_packet, dropping_burst };
    using event_code = uhd::async_metadata_t::event_code_t;

    int64_t arrival_of(size_t length, double now);
    void notice_underflow(int64_t moment);
    void begin_burst(const packet& next, size_t length, int64_t earliest);
    void radiate(core::signal_view samples);
    void tell(event_code code, int64_t moment);

    const stream_setup& d_setup;
    const radio& d_radio;
    air& d_air;
    double d_rate;
    int d_bits;
    analogue d_analogue;
    bool d_drops_bursts;
    std::set<size_t> d_struck_bursts;
    size_t d_counted_length;
    std::set<size_t> d_stalls;
    double d_stall_length;

    state d_state = state::idle;
    double d_link_free = 0;
    int64_t d_burst_start = 0;
    int64_t d_end = 0; // of all that has been accepted
    size_t d_taken = 0;
    size_t d_counted = 0;
    std::deque<std::pair<int64_t, uhd::async_metadata_t>> d_events;

    occupancy d_on_air;
    occupancy d_signal; // samples that are not zero on every channel
    size_t d_bursts = 0;
    size_t d_underflows = 0;
    size_t d_late_bursts = 0;
    size_t d_late_packets = 0;
    size_t d_clipped = 0;
    double d_least_lead = INFINITY;
    double d_most_lead = -INFINITY;
    double d_lead_sum = 0; // over the samples on the air
};

} // namespace gr::gsfim::simulated_usrp

#endif
