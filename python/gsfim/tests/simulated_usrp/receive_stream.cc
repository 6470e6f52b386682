// SPDX-License-Identifier: GPL-3.0-or-later

#include "streams.h"
#include <gnuradio/gsfim/core/propagation.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <set>
#include <thread>
#include <vector>

namespace gr::gsfim::simulated_usrp {
namespace {

constexpr double unit_gain_db = 42;   // at which the air's full scale is the converter's
constexpr int64_t overflow_at = 3000; // samples into a burst

link_config link_of(const stream_setup& setup)
{
    auto link = link_parameters::preset(setup.args.get("scenario", "radio-2tx"));
    link.subcarrier_spacing = setup.rate / link.fft_size;
    return link_config(link);
}

channel_settings channel_of(const uhd::device_addr_t& args)
{
    channel_settings channel;
    channel.profile = args.get("profile", channel.profile);
    channel.snr_db = args.cast("snr", channel.snr_db);
    channel.seed = args.cast("seed", channel.seed);
    channel.cfo_hz = { args.cast("cfo", 0.0) };
    channel.clock_ppm = { args.cast("ppm", 0.0) };
    return channel;
}

//! One user's radio. All users draw the same fading, and each keeps its own antennas.
class receive_stream : public uhd::rx_streamer
{
public:
    explicit receive_stream(const stream_setup& setup)
        : d_setup(setup),
          d_config(link_of(setup)),
          d_user(setup.args.cast("user", 0)),
          d_gain(float(std::pow(10, (setup.gain_db - unit_gain_db) / 20))),
          d_overflows(setup.places("overflow")),
          d_overflow_length(setup.args.cast<size_t>("overflow_length", 1000)),
          d_unplugged_at(setup.unplugging_time()),
          d_propagation(simulated_channel::make(d_config, channel_of(setup.args)),
                        frame_settings{}.dac_gain(d_config)),
          d_sent(d_config.samples_per_symbol(), d_config.tx_antennas())
    {
        d_config.require_user(d_user);
        d_propagation.hold_draw(0);
    }

    size_t get_num_channels() const override { return d_setup.channels; }
    size_t get_max_num_samps() const override { return 2000; }

#if UHD_VERSION >= 4080000
    void post_input_action(const rfnoc_action& /*action*/, size_t /*port*/) override
    {
        throw uhd::not_implemented_error("the simulated USRP has no RFNoC graph");
    }
#endif

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override
    {
        d_is_streaming =
            command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        const double time =
            command.stream_now ? d_setup.medium->now()
                               : command.time_spec.get_real_secs() - d_setup.clock_offset;
        d_first = std::llround(time * d_setup.rate);
        d_symbol = 0;
        d_given = 0;
        d_heard.clear();
    }

    size_t recv(const buffs_type& buffers,
                size_t room,
                uhd::rx_metadata_t& metadata,
                double timeout,
                bool /*one_packet*/) override
    {
        metadata.reset();
        const size_t count = std::min(room, get_max_num_samps());
        const bool overflows = is_overflow_due();
        if (!await(overflows ? d_overflow_length : count, timeout)) {
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        if (overflows) {
            d_overflows.erase(d_overflows.begin());
            discard(d_overflow_length);
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        metadata.has_time_spec = true;
        metadata.time_spec =
            uhd::time_spec_t::from_ticks(d_first + d_given, d_setup.rate) +
            d_setup.clock_offset;
        give(buffers, count);
        return count;
    }

private:
    bool is_overflow_due() const
    {
        if (d_overflows.empty()) {
            return false;
        }
        const auto start = d_setup.medium->burst_start(*d_overflows.begin());
        return start && d_first + d_given >= *start + overflow_at;
    }

    //! Whether \p count samples have been heard within \p timeout.
    bool await(size_t count, double timeout)
    {
        const air& medium = *d_setup.medium;
        const double deadline = medium.now() + timeout;
        const int64_t length = d_config.samples_per_symbol();
        while (d_heard.size() < count * d_config.rx_antennas()) {
            const int64_t first = d_first + d_symbol * length;
            const double end = double(first + length) / d_setup.rate;
            if (d_is_streaming && d_setup.are_boards_aligned &&
                end < std::min(medium.now(), d_unplugged_at)) {
                hear_symbol(first);
            } else if (medium.now() < deadline) {
                std::this_thread::sleep_for(std::chrono::milliseconds(4));
            } else {
                return false;
            }
        }
        return true;
    }

    void hear_symbol(int64_t first)
    {
        d_setup.medium->listen(
            { d_setup.frequency, d_setup.rate, d_config.tx_antennas() }, first, d_sent);
        d_propagation.pass(
            d_symbol++, d_sent, [this](int user, core::const_signal_view heard) {
                if (user == d_user) {
                    const auto values = heard.values();
                    d_heard.insert(d_heard.end(), values.begin(), values.end());
                }
            });
    }

    //! A channel beyond the user's antennas is not connected.
    void give(const buffs_type& buffers, size_t count)
    {
        const core::const_signal_view heard(
            d_heard.data(), count, d_config.rx_antennas());
        for (int channel = 0; channel < d_setup.channels; ++channel) {
            auto* out = static_cast<core::sample*>(buffers[channel]);
            for (size_t i = 0; i < count; ++i) {
                out[i] = channel < heard.antennas()
                             ? converted(d_gain * heard(i, channel))
                             : core::sample{};
            }
        }
        discard(count);
    }

    void discard(size_t count)
    {
        d_heard.erase(d_heard.begin(),
                      d_heard.begin() + ptrdiff_t(count) * d_config.rx_antennas());
        d_given += int64_t(count);
    }

    stream_setup d_setup;
    link_config d_config;
    int d_user;
    float d_gain;
    std::set<size_t> d_overflows;
    size_t d_overflow_length;
    double d_unplugged_at;
    core::propagation d_propagation;
    core::signal_buffer d_sent;

    bool d_is_streaming = false;
    int64_t d_first = 0;  // the air's sample at which the stream began
    int64_t d_symbol = 0; // the next to be heard, counted from there
    int64_t d_given = 0;  // samples, with those that overflows took
    std::vector<core::sample> d_heard;
};

} // namespace

uhd::rx_streamer::sptr make_receive_stream(const stream_setup& setup)
{
    return std::make_shared<receive_stream>(setup);
}

} // namespace gr::gsfim::simulated_usrp
