// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/displays.h"
#include "blocks/hier_ports.h"
#include "blocks/streams.h"
#include <gnuradio/gsfim/deinterleaver.h>
#include <gnuradio/gsfim/demapper.h>
#include <gnuradio/gsfim/ofdm_demodulator.h>
#include <gnuradio/gsfim/receiver.h>
#include <utility>

namespace gr::gsfim {
namespace {

class receiver_impl : public receiver
{
public:
    receiver_impl(const link_config& config, demapper::sptr demap, bool soft)
        : hier_block2("receiver",
                      antenna_ports(config.rx_antennas()),
                      soft ? io_signature::makev(2, 2, { 1, sizeof(float) })
                           : byte_ports()),
          d_demapper(std::move(demap))
    {
        const auto demodulate = ofdm_demodulator::make(config);
        const auto deinterleave = deinterleaver::make(config);
        connect(self(), 0, demodulate, 0);
        connect(demodulate, 0, deinterleave, 0);
        connect(deinterleave, 0, d_demapper, 0);
        connect(d_demapper, 0, self(), 0);
        if (soft) {
            connect(d_demapper, 1, self(), 1);
        }
        pass_out(
            *this, d_demapper, { displays::constellation_port, displays::activity_port });
    }

    void set_detector(const detector_settings& detector) override
    {
        d_demapper->set_detector(detector);
    }

    void set_channel(const core::matrix_stack& channel, float noise_power) override
    {
        d_demapper->set_channel(channel, noise_power);
    }

    uint64_t budget_hits() const override { return d_demapper->budget_hits(); }

    std::string error() const override { return d_demapper->error(); }

private:
    demapper::sptr d_demapper;
};

} // namespace

receiver::sptr receiver::make(const link_config& config,
                              const detector_settings& detector,
                              simulated_channel::sptr ideal_channel,
                              int user,
                              bool soft)
{
    if (soft) {
        detector.require_soft_output();
    }
    return gnuradio::make_block_sptr<receiver_impl>(
        config, demapper::make(config, detector, std::move(ideal_channel), user), soft);
}

} // namespace gr::gsfim
