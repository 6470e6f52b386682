// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/streams.h"
#include "config/checks.h"
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/core/propagation.h>

namespace gr::gsfim {
namespace {

class channel_model_impl : public batching<channel_model>
{
public:
    channel_model_impl(const link_config& config, simulated_channel::sptr channel)
        : sync_block("channel_model",
                     antenna_ports(config.tx_antennas()),
                     antenna_ports(config.rx_antennas(), config.users())),
          d_config(config),
          d_air(std::move(channel)),
          d_received(config.samples_per_symbol(), config.channel_shape().rows)
    {
        set_output_multiple(config.samples_per_symbol());
        set_tag_propagation_policy(TPP_DONT);
        reserve_batches(config.samples_per_symbol());
    }

    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        const int length = d_config.samples_per_symbol();
        const auto sent = input_view(inputs[0], noutput_items, d_config.tx_antennas());
        for (int first = 0; first < noutput_items; first += length) {
            d_air.pass(
                (nitems_read(0) + first) / length, sent.slice(first, length), d_received);
            for (int user = 0; user < d_config.users(); ++user) {
                const auto own =
                    output_view(outputs[user], noutput_items, d_config.rx_antennas());
                core::extract_user(d_received, user, own.slice(first, length));
            }
        }
        return noutput_items;
    }

private:
    link_config d_config;
    core::propagation d_air;
    core::signal_buffer d_received;
};

} // namespace

channel_model::sptr channel_model::make(simulated_channel::sptr channel)
{
    if (!channel) {
        core::refuse("the channel model needs a simulated channel.");
    }
    const link_config config = channel->config();
    return gnuradio::make_block_sptr<channel_model_impl>(config, std::move(channel));
}

} // namespace gr::gsfim
