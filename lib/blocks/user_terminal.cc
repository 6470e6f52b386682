// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/displays.h"
#include "blocks/hier_ports.h"
#include "blocks/streams.h"
#include <gnuradio/gsfim/estimator.h>
#include <gnuradio/gsfim/user_terminal.h>
#include <utility>

namespace gr::gsfim {
namespace {

class user_terminal_impl : public user_terminal
{
public:
    user_terminal_impl(const link_config& config,
                       gsfim::synchronizer::sptr synchronize,
                       const estimator::sptr& estimate,
                       frame_decoder::sptr decode,
                       bool byte_output)
        : hier_block2("user_terminal",
                      antenna_ports(config.rx_antennas()),
                      byte_output ? byte_ports() : io_signature::make(0, 0, 0)),
          d_synchronizer(std::move(synchronize)),
          d_decoder(std::move(decode))
    {
        connect(self(), 0, d_synchronizer, 0);
        connect(d_synchronizer, 0, estimate, 0);
        connect(estimate, 0, d_decoder, 0);
        msg_connect(d_decoder, "measurement", estimate, "measurement");
        if (byte_output) {
            connect(d_decoder, 0, self(), 0);
        }
        pass_out(*this, estimate, { "report" });
        pass_out(*this,
                 d_decoder,
                 { "packets",
                   "measurement",
                   displays::constellation_port,
                   displays::activity_port });
    }

    gsfim::synchronizer::sptr synchronizer() const override { return d_synchronizer; }
    frame_decoder::sptr decoder() const override { return d_decoder; }

private:
    gsfim::synchronizer::sptr d_synchronizer;
    frame_decoder::sptr d_decoder;
};

} // namespace

user_terminal::sptr user_terminal::make(const link_config& config,
                                        int user,
                                        const decoder_settings& settings,
                                        bool byte_output)
{
    return gnuradio::make_block_sptr<user_terminal_impl>(
        config,
        gsfim::synchronizer::make(config),
        estimator::make(config, user),
        frame_decoder::make(config, user, settings),
        byte_output);
}

} // namespace gr::gsfim
