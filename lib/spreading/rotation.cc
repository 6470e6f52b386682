// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/gsfim/core/rotation.h>
#include <cmath>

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
    if (config.rotation() == "none" || size == 1) {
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
    std::fill(out.values().begin(), out.values().end(), sample{});
    for (size_t first = 0; first < in.items(); first += d_size) {
        for (int column = 0; column < d_size; ++column) {
            for (int antenna = 0; antenna < in.antennas(); ++antenna) {
                const sample value = in(first + column, antenna);
                if (value == sample{}) {
                    continue; // most entries of a subblock are
                }
                for (int row = 0; row < d_size; ++row) {
                    out(first + row, antenna) += (*this)(row, column) * value;
                }
            }
        }
    }
}

} // namespace gr::gsfim::core
