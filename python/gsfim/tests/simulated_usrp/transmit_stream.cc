// SPDX-License-Identifier: GPL-3.0-or-later

#include "streams.h"
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

namespace gr::gsfim::simulated_usrp {
namespace {

//! Stricter than a real radio: a burst must be timed, and whole before its time comes.
class transmit_stream : public uhd::tx_streamer
{
public:
    explicit transmit_stream(const stream_setup& setup)
        : d_setup(setup),
          d_late(setup.places("late")),
          d_counted_length(setup.args.cast<size_t>("counted_length", 0)),
          d_unplugged_at(setup.unplugging_time())
    {
    }

    size_t get_num_channels() const override { return d_setup.channels; }
    size_t get_max_num_samps() const override { return 2000; }

#if UHD_VERSION >= 4080000
    void post_output_action(const rfnoc_action& /*action*/, size_t /*port*/) override
    {
        throw uhd::not_implemented_error("the simulated USRP has no RFNoC graph");
    }
#endif

    size_t send(const buffs_type& buffers,
                size_t count,
                const uhd::tx_metadata_t& metadata,
                double timeout) override
    {
        if (count > 0 && d_setup.medium->now() > d_unplugged_at) {
            std::this_thread::sleep_for(std::chrono::duration<double>(timeout));
            return 0;
        }
        if (metadata.start_of_burst) {
            d_burst.clear();
            d_time = metadata.has_time_spec ? metadata.time_spec : uhd::time_spec_t(0.0);
        }
        for (size_t i = 0; i < count; ++i) {
            for (int channel = 0; channel < d_setup.channels; ++channel) {
                d_burst.push_back(static_cast<const core::sample*>(buffers[channel])[i]);
            }
        }
        if (metadata.end_of_burst && !d_burst.empty()) {
            tell(radiate() ? uhd::async_metadata_t::EVENT_CODE_BURST_ACK
                           : uhd::async_metadata_t::EVENT_CODE_TIME_ERROR);
            d_burst.clear();
        }
        return count;
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        std::unique_lock lock(d_mutex);
        if (!d_has_events.wait_for(lock, std::chrono::duration<double>(timeout), [this] {
                return !d_events.empty();
            })) {
            return false;
        }
        event = d_events.front();
        d_events.pop_front();
        return true;
    }

private:
    bool radiate()
    {
        const size_t length = d_burst.size() / d_setup.channels;
        const int64_t first =
            std::llround((d_time.get_real_secs() - d_setup.clock_offset) * d_setup.rate);
        bool is_made_late = false;
        if (length >= d_counted_length) {
            is_made_late = d_late.count(d_counted) > 0;
            d_setup.medium->note_burst(d_counted++, first);
        }
        if (is_made_late || !d_setup.are_boards_aligned || first < d_busy_until) {
            return false;
        }
        d_busy_until = first + int64_t(length);
        return d_setup.medium->send({ d_setup.frequency, d_setup.rate, d_setup.channels },
                                    first,
                                    { d_burst.data(), length, d_setup.channels });
    }

    //! Each channel reports on its own.
    void tell(uhd::async_metadata_t::event_code_t code)
    {
        const std::lock_guard lock(d_mutex);
        for (int channel = 0; channel < d_setup.channels; ++channel) {
            d_events.push_back({ size_t(channel), true, d_time, code, {} });
        }
        d_has_events.notify_one();
    }

    stream_setup d_setup;
    std::set<size_t> d_late;
    size_t d_counted_length;
    double d_unplugged_at;

    std::vector<core::sample> d_burst;
    uhd::time_spec_t d_time;
    size_t d_counted = 0;
    int64_t d_busy_until = 0;

    std::mutex d_mutex;
    std::condition_variable d_has_events;
    std::deque<uhd::async_metadata_t> d_events;
};

} // namespace

uhd::tx_streamer::sptr make_transmit_stream(const stream_setup& setup)
{
    return std::make_shared<transmit_stream>(setup);
}

} // namespace gr::gsfim::simulated_usrp
