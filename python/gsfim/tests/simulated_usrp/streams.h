// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_STREAMS_H
#define INCLUDED_GSFIM_SIMULATED_USRP_STREAMS_H

#include "air.h"
#include "clocks.h"
#include "profiles.h"
#include "record.h"
#include <uhd/exception.hpp>
#include <uhd/stream.hpp>
#include <uhd/version.hpp>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <deque>
#include <memory>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::simulated_usrp {

#if UHD_VERSION >= 4080000
using rfnoc_action = std::shared_ptr<uhd::rfnoc::action_info>;
#endif

inline double power_of(double db) { return std::pow(10, db / 10); }
inline float amplitude_of(double db) { return float(std::pow(10, db / 20)); }

inline names split(const std::string& text, char separator)
{
    names parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

//! What a device shares with its streams, which may outlive it.
struct radio {
    explicit radio(uhd::device_addr_t given)
        : args(std::move(given)),
          kind(profile_of(args)),
          link(link_of(kind, args)),
          clock(kind, args),
          notes(args.get("record", ""))
    {
    }

    //! The argument \p key, as numbers between slashes.
    std::set<size_t> places(const std::string& key) const
    {
        std::set<size_t> numbers;
        for (const std::string& part : split(args.get(key, ""), '/')) {
            numbers.insert(std::stoul(part));
        }
        return numbers;
    }

    const uhd::device_addr_t args;
    const profile kind;
    const host_link link;
    clocks clock;
    record notes;
    std::deque<std::atomic<double>> tx_gains; //!< of each front end, board after board
    std::deque<std::atomic<double>> rx_gains;
};

//! A radio as it is set when a stream is made. Only gains and times change after that.
struct stream_setup {
    std::shared_ptr<radio> owner;
    bool transmits;
    uhd::device_addr_t stream_args;
    std::vector<size_t> front_ends; //!< of each channel
    tuning tuned;
    double lo_offset; //!< the LO's frequency less the carrier's
    double bandwidth;
    bool shares_reference; //!< with the sender

    int channels() const { return int(front_ends.size()); }
    const side& way() const { return transmits ? owner->kind.tx : owner->kind.rx; }

    //! The converters run at the master clock's rate. Each factor of four from there to
    //! the stream's gains a bit, up to the 16 of the link.
    int bits() const
    {
        const double factor = owner->clock.master() / tuned.rate;
        return std::min(16, way().bits + int(std::log2(factor + 0.5) / 2));
    }

    //! One of its own for each user, direction and \p use.
    uint64_t seed(uint64_t use) const
    {
        return owner->args.cast<uint64_t>("seed", 1) << 24 ^
               owner->args.cast<uint64_t>("user", 0) << 12 ^ use << 1 ^
               uint64_t(transmits);
    }

    //! The power at a channel's port that is full scale, at its present gain.
    double full_scale_dbm(int channel) const
    {
        const auto& gains = transmits ? owner->tx_gains : owner->rx_gains;
        return way().full_scale_dbm(gains[front_ends[channel]]);
    }

    //! The samples of each channel that fit in the radio and in the host's USB frames.
    double buffer_samples() const
    {
        const double frames = owner->args.cast(
            transmits ? "num_send_frames" : "num_recv_frames", owner->kind.host_frames);
        const double in_host =
            owner->kind.host_frames > 0 ? frames * double(owner->link.packet_samples) : 0;
        return way().own_buffer + (way().shared_buffer + in_host) / channels();
    }

    //! The share of each board's link that the stream needs, at four bytes a sample.
    double link_load() const
    {
        return 4 * channels() * tuned.rate / double(owner->clock.boards()) /
               owner->link.bytes_per_second;
    }

    //! When a stream that begins now falls silent for good, in the air's time.
    double unplugging_time(const air& medium) const
    {
        return medium.now() + owner->args.cast<double>("unplug", INFINITY);
    }
};

uhd::tx_streamer::sptr make_transmit_stream(const stream_setup& setup);
uhd::rx_streamer::sptr make_receive_stream(const stream_setup& setup);

} // namespace gr::gsfim::simulated_usrp

#endif
