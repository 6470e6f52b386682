// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>

namespace gr::gsfim::core {

std::vector<int> subcarrier_frequencies(const link_config& config)
{
    const size_t count = config.data_subcarriers();
    const bool uses_dc = config.data_subcarriers() == config.fft_size();
    std::vector<int> frequencies;
    for (int bin = -int(uses_dc ? count : count + 1) / 2; frequencies.size() < count;
         ++bin) {
        if (bin != 0 || uses_dc) {
            frequencies.push_back(bin);
        }
    }
    return frequencies;
}

double sample_power(const link_config& config)
{
    return config.users() * config.transmit_energy() * config.data_subcarriers() /
           config.fft_size();
}

ofdm::ofdm(const link_config& config) : ofdm(config, subcarrier_frequencies(config)) {}

ofdm::ofdm(const link_config& config, const std::vector<int>& frequencies, float gain)
    : d_config(config),
      d_carriers(frequencies.size()),
      d_fft(std::make_unique<antenna_fft>(config.fft_size(), frequencies, gain))
{
}

ofdm::~ofdm() = default;

void ofdm::modulate(const_signal_view subcarriers, signal_view samples)
{
    const size_t length = d_config.samples_per_symbol();
    const int prefix = d_config.prefix_length();
    for (size_t i = 0; i < subcarriers.items() / d_carriers; ++i) {
        const signal_view symbol = samples.slice(i * length, length);
        d_fft->inverse(subcarriers.slice(i * d_carriers, d_carriers),
                       symbol.slice(prefix, d_config.fft_size()));
        std::copy(symbol.item(length - prefix), symbol.item(length), symbol.item(0));
    }
}

void ofdm::demodulate(const_signal_view samples, signal_view subcarriers)
{
    const size_t length = d_config.samples_per_symbol();
    for (size_t i = 0; i < samples.items() / length; ++i) {
        d_fft->forward(
            samples.slice(i * length + d_config.prefix_length(), d_config.fft_size()),
            subcarriers.slice(i * d_carriers, d_carriers));
    }
}

} // namespace gr::gsfim::core
