// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "detection/algorithm.h"
#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>

namespace gr::gsfim::core {

detector::detector(const link_config& config, const detector_settings& settings)
    : d_config(config),
      d_settings(settings.resolved(config)),
      d_is_soft(d_settings.has_soft_output()),
      d_algorithm(make_algorithm(config, d_settings))
{
}

detector::~detector() = default;

void detector::set_channel(const matrix_stack& channel, float noise_power)
{
    const int size = d_config.subblock_size();
    channel.require_shape({ std::max(1, channel.subcarriers() / size) * size,
                            d_config.rx_antennas(),
                            d_config.virtual_antennas() },
                          "channel of whole subblocks");
    if (!(noise_power >= 0)) {
        refuse("the noise power must be zero or more; got {}.", noise_power);
    }
    d_algorithm->set_channel(by_subblock(channel.view(), size), noise_power);
    d_round = channel.subcarriers();
}

void detector::detect(const_signal_view received, span<uint8_t> bits, span<float> llrs)
{
    if (d_round == 0) {
        refuse("the detector has no channel yet. Call set_channel first.");
    }
    if (received.antennas() != d_config.rx_antennas() ||
        received.items() % d_round != 0) {
        refuse("expected a multiple of the channel's {} subcarriers on {} antennas; got "
               "{} on {}.",
               d_round,
               d_config.rx_antennas(),
               received.items(),
               received.antennas());
    }
    const const_signal_view subblocks = by_subblock(received, d_config.subblock_size());
    const size_t count = subblocks.items() * d_config.bits_per_subblock();
    if (bits.size() != count || (!llrs.empty() && llrs.size() != count)) {
        refuse("the outputs must have room for exactly {} bits.", count);
    }
    if (!llrs.empty() && !d_is_soft) {
        d_settings.require_soft_output();
    }
    d_algorithm->detect(subblocks, { bits, llrs, {} });
}

uint64_t detector::budget_hits() const { return d_algorithm->budget_hits(); }

} // namespace gr::gsfim::core
