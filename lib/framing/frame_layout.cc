// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_layout.h"
#include "base/checks.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>

namespace gr::gsfim::core {
namespace {

void require_air_grid(const link_config& config)
{
    const int size = config.fft_size();
    if (size < 64 || size % 8 != 0) {
        refuse(
            "a frame's preamble needs an FFT size that is a multiple of 8, from 64 up; "
            "got {}.",
            size);
    }
    require_range("with a preamble and tracking pilots, the number of data subcarriers",
                  config.data_subcarriers(),
                  16,
                  size - 2 * frame_layout::tracking_per_side - 2);
    require_range("with a preamble, the cyclic prefix length",
                  config.prefix_length(),
                  4,
                  size / 4.0);
}

} // namespace

frame_layout::frame_layout(const link_config& config)
    : d_config(config), d_data(subcarrier_frequencies(config)), d_body(d_data)
{
    require_air_grid(config);
    for (int i = 0; i < tracking_per_side; ++i) {
        d_body.insert(d_body.begin(), d_body.front() - 1);
        d_body.push_back(d_body.back() + 1);
    }
    // The header is repeated until, at an SNR of 0 dB, each of its bits reaches two
    // antennas with an Eb/N0 of 10 dB: 80 is that factor of 10 times 8 bits per byte. Its
    // length must not depend on Nrx, since a user may listen with more antennas or fewer.
    const size_t energy_per_symbol = d_data.size() * 2 * config.users();
    d_header_symbols =
        int(std::max(header_coder().symbols_for(header_size(config)),
                     (80 * header_size(config) - 1) / energy_per_symbol + 1));

    constexpr size_t max_values = size_t{ 1 } << 25;
    const size_t values =
        samples(longest()) * std::max({ config.tx_antennas(),
                                        config.rx_antennas(),
                                        config.weights_shape().columns });
    if (values > max_values) {
        refuse("an over-the-air frame may have up to {} values on all antennas; this one "
               "has {}. Use fewer symbols per frame, or fewer antennas.",
               max_values,
               values);
    }
}

block_coder frame_layout::header_coder() const
{
    return { *channel_code::make("cc-1/2"), 2 * d_data.size(), sequence::header };
}

} // namespace gr::gsfim::core
