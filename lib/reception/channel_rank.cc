// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/channel_rank.h"
#include "base/signal_math.h"
#include "lanes/complex_math.h"
#include <algorithm>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Adds each mode's power, strongest first: the Gram-Schmidt process with pivoting.
void add_modes(signal_view rows, std::vector<double>& powers)
{
    const auto row = [rows](size_t i) { return rows.slice(i, 1).values(); };
    for (double& power : powers) {
        size_t pivot = 0;
        double most = 0;
        for (size_t i = 0; i < rows.items(); ++i) {
            if (const double energy = energy_of(row(i)); energy > most) {
                pivot = i;
                most = energy;
            }
        }
        power += most;
        for (size_t i = 0; i < rows.items() && most > 0; ++i) {
            if (i != pivot) {
                const auto share = sample(inner_product(row(pivot), row(i)) / most);
                subtract_multiple(rows.item(i), share, rows.item(pivot), rows.antennas());
            }
        }
        write_zeros(rows.slice(pivot, 1));
    }
}

} // namespace

int channel_rank(const matrix_stack& channel, double variance)
{
    constexpr int looks = 8;
    std::vector<double> powers(std::min(channel.rows(), channel.columns()));
    signal_buffer rows(channel.rows(), channel.columns());
    for (int look = 0; look < looks; ++look) {
        const int k = (2 * look + 1) * channel.subcarriers() / (2 * looks);
        for (int row = 0; row < channel.rows(); ++row) {
            for (int column = 0; column < channel.columns(); ++column) {
                rows.view()(row, column) = channel(k, row, column);
            }
        }
        add_modes(rows, powers);
    }
    // Estimation errors alone give a mode up to about their variance for each column, and
    // the threshold is twice that. The ratio 316 is 25 dB.
    const double least =
        std::max(2 * looks * variance * channel.columns(), powers[0] / 316);
    return int(std::count_if(
        powers.begin(), powers.end(), [=](double power) { return power > least; }));
}

} // namespace gr::gsfim::core
