// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/ofdm.h>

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

ofdm::ofdm(const link_config& config)
    : d_config(config),
      d_fft(std::make_unique<antenna_fft>(config.fft_size(),
                                          subcarrier_frequencies(config)))
{
}

ofdm::~ofdm() = default;

void ofdm::modulate(const_signal_view subcarriers, signal_view samples)
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t length = d_config.samples_per_symbol();
    const int prefix = d_config.prefix_length();
    for (size_t i = 0; i < subcarriers.items() / carriers; ++i) {
        const signal_view symbol = samples.slice(i * length, length);
        d_fft->inverse(subcarriers.slice(i * carriers, carriers),
                       symbol.slice(prefix, d_config.fft_size()));
        std::copy(symbol.item(length - prefix), symbol.item(length), symbol.item(0));
    }
}

void ofdm::demodulate(const_signal_view samples, signal_view subcarriers)
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t length = d_config.samples_per_symbol();
    for (size_t i = 0; i < samples.items() / length; ++i) {
        d_fft->forward(
            samples.slice(i * length + d_config.prefix_length(), d_config.fft_size()),
            subcarriers.slice(i * carriers, carriers));
    }
}

} // namespace gr::gsfim::core
