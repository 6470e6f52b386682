// SPDX-License-Identifier: GPL-3.0-or-later

#include "lanes/multiply.h"
#include <gnuradio/gsfim/core/rotation.h>
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {
namespace {

std::complex<double> crm_entry(int row, int column, double angle)
{
    // A is a Hadamard matrix over the upper bits of the indices, times A2 over the
    // lowest.
    const double sign = count_active((row & column) >> 1) % 2 == 0 ? 1 : -1;
    const double quarter_turn = (row ^ column) % 2 == 0 ? 0 : M_PI / 2;
    return sign * std::polar(1.0, quarter_turn + (column % 2 == 0 ? angle : -angle));
}

std::complex<double> entry(const link_config& config, int row, int column)
{
    const int size = config.subblock_size();
    if (!config.is_rotated()) {
        return row == column ? 1 : 0;
    }
    const auto phase = config.rotation() == "crm"
                           ? crm_entry(row, column, config.angle_deg() * M_PI / 180)
                           : std::polar(1.0, 2 * M_PI * column * (row + 0.25) / size);
    return phase / std::sqrt(double(size));
}

} // namespace

rotation::rotation(const link_config& config) : d_size(config.subblock_size())
{
    for (int row = 0; row < d_size; ++row) {
        for (int column = 0; column < d_size; ++column) {
            d_matrix.emplace_back(entry(config, row, column));
        }
    }
}

void rotation::apply(const_signal_view in, signal_view out) const
{
    // A subblock is a matrix [subcarrier][antenna], and the result is A times it. The
    // last ones are copied, because multiply() reads a little past the end.
    const int antennas = in.antennas();
    matrix_stack subblock({ 1, antennas, d_size });
    for (size_t first = 0; first < in.items(); first += d_size) {
        const size_t following = (in.items() - first - d_size) * antennas;
        const sample* values = in.item(first);
        if (following < matrix_padding) {
            std::copy_n(values, d_size * antennas, subblock.matrix(0));
            values = subblock.matrix(0);
        }
        multiply({ values, antennas, d_size, antennas },
                 { d_matrix.data(), size_t(d_size) },
                 { out.item(first), size_t(antennas) },
                 d_size);
    }
}

} // namespace gr::gsfim::core
