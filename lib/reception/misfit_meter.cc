// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/misfit_meter.h"
#include "base/signal_math.h"
#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gr::gsfim::core {

void misfit_meter::measure(const matrix_stack& channel,
                           const_signal_view received,
                           span<const uint8_t> bits)
{
    const size_t items = received.items();
    const int streams = d_config.virtual_antennas();
    d_values.resize(items * (2 * streams + received.antennas()));
    const signal_view codewords(d_values.data(), items, streams);
    const signal_view rotated(codewords.item(items), items, streams);
    const signal_view residual(rotated.item(items), items, received.antennas());
    d_config.codebook().map(bits, codewords);
    d_rotation.apply(codewords, rotated);
    channel.multiply(rotated, residual);
    subtract_values(received, residual, residual);
    const int size = d_config.subblock_size();
    d_misfits.resize(items / size);
    item_energies({ residual.item(0), d_misfits.size(), size * received.antennas() },
                  d_misfits);
}

bool misfit_meter::has_outlier(float noise_power)
{
    // Five standard deviations of a chi-squared variable, by Wilson and Hilferty.
    const double dimensions = d_config.subblock_size() * d_config.rx_antennas();
    const double factor = std::pow(1 + 5 / (3 * std::sqrt(dimensions)), 3);
    const int count = d_config.subblocks_per_symbol();
    for (auto first = d_misfits.begin(); first != d_misfits.end(); first += count) {
        const auto median = first + (count - 1) / 2;
        std::nth_element(first, median, first + count);
        const double usual = std::max<double>(*median, dimensions * noise_power);
        if (*std::max_element(median, first + count) > factor * usual) {
            return true;
        }
    }
    return false;
}

} // namespace gr::gsfim::core
