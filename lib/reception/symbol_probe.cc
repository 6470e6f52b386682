// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/symbol_probe.h"
#include "base/signal_math.h"
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {

symbol_probe::symbol_probe(const link_config& config)
    : d_rotation(config),
      d_channel(config.equivalent_channel_shape()),
      d_codewords(config.data_subcarriers(), config.virtual_antennas()),
      d_rotated(d_codewords),
      d_residual(config.data_subcarriers(), config.rx_antennas())
{
}

void symbol_probe::observe(const codebook& book,
                           const matrix_stack& channel,
                           const_signal_view received,
                           span<const uint8_t> bits)
{
    std::copy_n(channel.matrix(0), d_channel.shape().size(), d_channel.matrix(0));
    book.map(bits, d_codewords);
    d_rotation.apply(d_codewords, d_rotated);
    d_channel.multiply(d_rotated, d_residual);
    const double size = average_power(d_residual);
    subtract_values(received, d_residual, d_residual);
    d_evm = size > 0 ? std::sqrt(average_power(d_residual) / size) : 1;
}

//! h̆ᴴr/|h̆|², for the entry's column h̆ of H̆ and the subblock's residual r.
sample symbol_probe::correction(int position, int antenna) const
{
    const int column = position % d_rotation.size();
    const size_t rows = d_channel.rows();
    std::complex<double> matched = 0;
    double energy = 0;
    for (int row = 0; row < d_rotation.size(); ++row) {
        const int carrier = position - column + row;
        const span<const sample> h(d_channel.matrix(carrier) + antenna * rows, rows);
        const std::complex<double> spread = d_rotation(row, column);
        matched += std::conj(spread) *
                   inner_product(h, { d_residual.view().item(carrier), rows });
        energy += std::norm(spread) * energy_of(h);
    }
    return sample(matched / energy);
}

std::vector<sample> symbol_probe::soft_symbols() const
{
    const const_signal_view detected = d_codewords;
    std::vector<sample> symbols;
    for (int position = 0; position < int(detected.items()); ++position) {
        for (int antenna = 0; antenna < detected.antennas(); ++antenna) {
            if (const sample hard = detected(position, antenna); hard != sample{}) {
                // A dead antenna tells nothing, and a plot cannot take NaN.
                const sample soft = hard + correction(position, antenna);
                symbols.push_back(std::isfinite(std::norm(soft)) ? soft : 0);
            }
        }
    }
    return symbols;
}

std::vector<float> symbol_probe::activity() const
{
    const const_signal_view detected = d_codewords;
    std::vector<float> map;
    for (int antenna = 0; antenna < detected.antennas(); ++antenna) {
        for (size_t position = 0; position < detected.items(); ++position) {
            map.push_back(detected(position, antenna) != sample{} ? 1 : 0);
        }
    }
    return map;
}

} // namespace gr::gsfim::core
