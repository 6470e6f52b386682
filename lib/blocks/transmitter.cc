// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/chain_block.h"
#include "blocks/hier_ports.h"
#include "blocks/streams.h"
#include <gnuradio/gsfim/ofdm_modulator.h>
#include <gnuradio/gsfim/precoder.h>
#include <gnuradio/gsfim/transmitter.h>
#include <utility>

namespace gr::gsfim {
namespace {

class transmitter_impl : public transmitter
{
public:
    transmitter_impl(const link_config& config, precoder::sptr weights)
        : hier_block2("transmitter",
                      byte_ports(config.users()),
                      antenna_ports(config.tx_antennas())),
          d_precoder(std::move(weights))
    {
        for (int user = 0; user < config.users(); ++user) {
            const auto chain = make_chain_block(config);
            connect(self(), user, chain, 0);
            connect(chain, 0, d_precoder, user);
        }
        const auto modulate = ofdm_modulator::make(config);
        connect(d_precoder, 0, modulate, 0);
        connect(modulate, 0, self(), 0);
        pass_in(*this, "channel", d_precoder, "channel");
    }

    void set_channel(const core::matrix_stack& channel, float noise_power) override
    {
        d_precoder->set_channel(channel, noise_power);
    }

    std::string error() const override { return d_precoder->error(); }

private:
    precoder::sptr d_precoder;
};

} // namespace

transmitter::sptr transmitter::make(const link_config& config,
                                    simulated_channel::sptr ideal_channel)
{
    // What may refuse is made first: a hierarchical block's constructor must not throw.
    return gnuradio::make_block_sptr<transmitter_impl>(
        config, precoder::make(config, std::move(ideal_channel)));
}

} // namespace gr::gsfim
