// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/backlog.h"
#include "blocks/stream_block.h"
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/core/propagation.h>
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

class channel_model_impl : public stream_block<channel_model>
{
public:
    channel_model_impl(const link_config& config,
                       simulated_channel::sptr channel,
                       const std::optional<frame_settings>& frames)
        : block("channel_model",
                antenna_ports(config.tx_antennas()),
                antenna_ports(config.rx_antennas(), config.users())),
          d_config(config),
          d_carries_frames(frames.has_value()),
          d_channel(channel),
          d_air(std::move(channel), frames ? frames->dac_gain(config) : 1),
          d_heard(config.users(), backlog<core::sample>(config.rx_antennas()))
    {
        if (frames) {
            d_air.hold_draw(0);
        }
        // This makes GNU Radio's scheduler give the input room for two OFDM symbols.
        set_output_multiple(config.samples_per_symbol());
        set_tag_propagation_policy(TPP_DONT);
        reserve_batches(config.samples_per_symbol());
    }

    //! In a new run, blocks with perfect CSI count frames from 0 again. A framer goes on
    //! with the reports that it has, so its channel must not jump.
    bool start() override
    {
        if (!d_carries_frames || d_symbols == 0) {
            d_symbols = 0;
            d_channel->rewind();
        }
        for (auto& samples : d_heard) {
            samples.clear();
        }
        return stream_block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] =
            waiting() > 0 || have_readers_left() ? 0 : d_config.samples_per_symbol();
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (have_readers_left()) {
            return WORK_DONE;
        }
        const size_t length = d_config.samples_per_symbol();
        const auto sent = input_view(inputs[0], available[0], d_config.tx_antennas());
        const size_t room = noutput_items - std::min<size_t>(waiting(), noutput_items);
        const size_t taken = std::min(sent.items(), room) / length * length;
        for (int user = 0; user < d_config.users(); ++user) {
            d_heard[user].offer(outputs[user], noutput_items);
        }
        d_air.pass(
            d_symbols,
            sent.slice(0, taken),
            [&](int user, core::const_signal_view heard) { d_heard[user].add(heard); });
        d_symbols += taken / length;
        consume_each(int(taken));

        for (int user = 0; user < d_config.users(); ++user) {
            produce(user, d_heard[user].drain(outputs[user], noutput_items));
        }
        return WORK_CALLED_PRODUCE;
    }

private:
    //! The most samples that any user has yet to be given.
    size_t waiting() const
    {
        size_t most = 0;
        for (const auto& samples : d_heard) {
            most = std::max(most, samples.items());
        }
        return most;
    }

    link_config d_config;
    bool d_carries_frames;
    simulated_channel::sptr d_channel;
    core::propagation d_air;
    uint64_t d_symbols = 0; // that have passed it
    std::vector<backlog<core::sample>> d_heard;
};

} // namespace

channel_model::sptr channel_model::make(simulated_channel::sptr channel,
                                        const std::optional<frame_settings>& frames)
{
    if (!channel) {
        core::refuse("the channel model needs a simulated channel.");
    }
    const link_config config = channel->config();
    return gnuradio::make_block_sptr<channel_model_impl>(
        config, std::move(channel), frames);
}

} // namespace gr::gsfim
