// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/hier_ports.h"
#include "blocks/streams.h"
#include <gnuradio/gsfim/base_station.h>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

class base_station_impl : public base_station
{
public:
    base_station_impl(const link_config& config,
                      std::vector<packet_encoder::sptr> encoders,
                      gsfim::framer::sptr frames,
                      bool has_inputs)
        : hier_block2("base_station",
                      has_inputs ? byte_ports(config.users())
                                 : io_signature::make(0, 0, 0),
                      antenna_ports(config.tx_antennas())),
          d_config(config),
          d_encoders(std::move(encoders)),
          d_framer(std::move(frames))
    {
        for (int user = 0; user < config.users(); ++user) {
            if (has_inputs) {
                connect(self(), user, d_encoders[user], 0);
            }
            connect(d_encoders[user], 0, d_framer, user);
            pass_in(*this, "packets" + std::to_string(user), d_encoders[user], "packets");
        }
        connect(d_framer, 0, self(), 0);
        pass_in(*this, "report", d_framer, "report");
        pass_in(*this, "radio", d_framer, "radio");
    }

    packet_encoder::sptr encoder(int user) const override
    {
        d_config.require_user(user);
        return d_encoders[user];
    }

    gsfim::framer::sptr framer() const override { return d_framer; }

private:
    link_config d_config;
    std::vector<packet_encoder::sptr> d_encoders;
    gsfim::framer::sptr d_framer;
};

} // namespace

base_station::sptr base_station::make(const link_config& config,
                                      const frame_settings& settings,
                                      int packet_size)
{
    std::vector<packet_encoder::sptr> encoders(config.users());
    for (auto& encoder : encoders) {
        encoder =
            packet_size == 0 ? packet_encoder::make() : packet_encoder::make(packet_size);
    }
    return gnuradio::make_block_sptr<base_station_impl>(
        config,
        std::move(encoders),
        gsfim::framer::make(config, settings),
        packet_size != 0);
}

} // namespace gr::gsfim
