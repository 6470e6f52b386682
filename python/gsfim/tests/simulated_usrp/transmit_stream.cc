// SPDX-License-Identifier: GPL-3.0-or-later

#include "streams.h"
#include "transmitter.h"
#include <uhd/utils/safe_call.hpp>
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

namespace gr::gsfim::simulated_usrp {
namespace {

//! The host's side: it cuts what it is given into packets, and waits for room.
class transmit_stream : public uhd::tx_streamer
{
public:
    explicit transmit_stream(stream_setup setup)
        : d_setup(std::move(setup)),
          d_radio(*d_setup.owner),
          d_air(d_radio.args),
          d_transmitter(d_setup, d_air),
          d_capacity(d_setup.buffer_samples()),
          d_unplugged_at(d_setup.unplugging_time(d_air))
    {
        note_figures();
    }

    ~transmit_stream() override { UHD_SAFE_CALL(note_figures();) }

    size_t get_num_channels() const override { return d_setup.channels(); }
    size_t get_max_num_samps() const override { return d_radio.link.packet_samples; }

#if UHD_VERSION >= 4080000
    void post_output_action(const rfnoc_action& /*action*/, size_t /*port*/) override
    {
        throw uhd::not_implemented_error("the simulated USRP has no RFNoC graph");
    }
#endif

    size_t send(const buffs_type& buffers,
                size_t count,
                const uhd::tx_metadata_t& given,
                double timeout) override
    {
        if (count > 0 && d_air.now() > d_unplugged_at) {
            d_air.sleep_until(d_air.now() + timeout);
            return 0;
        }
        // As in UHD, an empty start of a burst is kept for the samples that follow.
        if (count == 0 && given.start_of_burst) {
            d_kept = given;
            return 0;
        }
        const uhd::tx_metadata_t metadata = with_kept(given);
        size_t done = 0;
        do {
            const size_t length = std::min(count - done, get_max_num_samps());
            if (!await_room(length, timeout)) {
                break;
            }
            gather(buffers, done, length, metadata);
            done += length;
            d_packet.ends_burst = metadata.end_of_burst && done == count;
            if (d_packet.ends_burst || !d_radio.kind.is_lenient) {
                hand_over();
            }
        } while (done < count);
        if (count == 0) {
            note_figures();
        } else if (d_timer.is_due()) {
            d_radio.notes.note_in_passing("tx", figures());
        }
        return done;
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        const auto deadline =
            std::chrono::steady_clock::now() + std::chrono::duration<double>(timeout);
        for (;; std::this_thread::sleep_for(std::chrono::milliseconds(2))) {
            const std::lock_guard lock(d_mutex);
            if (const auto next = d_transmitter.next_event()) {
                event = *next;
                return true;
            }
            if (std::chrono::steady_clock::now() >= deadline) {
                return false;
            }
        }
    }

private:
    uhd::tx_metadata_t with_kept(uhd::tx_metadata_t metadata)
    {
        if (d_kept) {
            metadata.start_of_burst = true;
            if (!metadata.has_time_spec) {
                metadata.has_time_spec = d_kept->has_time_spec;
                metadata.time_spec = d_kept->time_spec;
            }
            d_kept.reset();
        }
        return metadata;
    }

    bool await_room(size_t length, double timeout)
    {
        const double asked = d_air.now();
        while (!d_queue.empty() && (double(d_queued + length) > d_capacity ||
                                    d_queue.front().leaves < asked)) {
            const double leaves = d_queue.front().leaves;
            d_air.sleep_until(std::min(leaves, asked + timeout));
            if (leaves > asked + timeout) {
                d_blocked += timeout;
                ++d_timeouts;
                return false;
            }
            d_queued -= d_queue.front().length;
            d_queue.pop_front();
        }
        d_blocked += d_air.now() - asked;
        return true;
    }

    void gather(const buffs_type& buffers,
                size_t first,
                size_t length,
                const uhd::tx_metadata_t& metadata)
    {
        const bool starts_burst = metadata.start_of_burst && first == 0;
        if (starts_burst || d_packet.samples.empty()) {
            d_packet.samples.clear();
            d_packet.starts_burst = starts_burst;
            d_packet.time.reset();
            if (metadata.has_time_spec) {
                d_packet.time =
                    metadata.time_spec +
                    uhd::time_spec_t::from_ticks(int64_t(first), d_setup.tuned.rate);
            }
        }
        const size_t before = d_packet.samples.size();
        d_packet.samples.resize(before + length * d_setup.channels());
        const core::signal_view added(
            d_packet.samples.data() + before, length, d_setup.channels());
        for (int channel = 0; length > 0 && channel < added.antennas(); ++channel) {
            const auto* in = static_cast<const core::sample*>(buffers[channel]) + first;
            for (size_t i = 0; i < length; ++i) {
                added(i, channel) = in[i];
            }
        }
    }

    void hand_over()
    {
        const std::lock_guard lock(d_mutex);
        const size_t length = d_packet.samples.size() / d_setup.channels();
        d_queue.push_back(
            { double(d_transmitter.take(d_packet)) / d_setup.tuned.rate, length });
        d_queued += length;
        d_packet.samples.clear();
    }

    void note_figures() { d_radio.notes.note("tx", figures()); }

    record::figures figures()
    {
        const std::lock_guard lock(d_mutex);
        record::figures all = d_transmitter.figures();
        all.insert(all.end(),
                   { { "buffer_samples", d_capacity },
                     { "blocked_seconds", d_blocked },
                     { "timeouts", d_timeouts } });
        return all;
    }

    struct queued_packet {
        double leaves; // in the air's time
        size_t length;
    };

    stream_setup d_setup;
    radio& d_radio;
    air d_air;
    std::mutex d_mutex; // of the transmitter
    transmitter d_transmitter;
    double d_capacity;
    double d_unplugged_at;

    std::optional<uhd::tx_metadata_t> d_kept;
    packet d_packet;
    std::deque<queued_packet> d_queue;
    size_t d_queued = 0;

    record_timer d_timer;
    double d_blocked = 0;
    size_t d_timeouts = 0;
};

} // namespace

uhd::tx_streamer::sptr make_transmit_stream(const stream_setup& setup)
{
    return std::make_shared<transmit_stream>(setup);
}

} // namespace gr::gsfim::simulated_usrp
