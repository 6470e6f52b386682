// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/capacity.h"
#include "base/signal_math.h"
#include "lanes/complex_math.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

namespace gr::gsfim::core {

double
subblock_capacity(const link_config& config, const sample* matrices, double noise_power)
{
    using complex = std::complex<double>;
    const int rx = config.rx_antennas();
    const int n = config.virtual_antennas();
    const size_t values = size_t(config.subblock_size()) * rx * n;
    // Beyond an SNR of 100 dB, rounding would pass for further dimensions.
    const double scale = config.codebook().entry_power() /
                         std::max(noise_power, 1e-10 * energy_of({ matrices, values }));
    std::vector<complex> factor(size_t(n) * n);
    double bits = 0;
    for (int f = 0; f < config.subblock_size(); ++f, matrices += rx * n) {
        for (int j = 0; j < n; ++j) { // Cholesky's method, row by row
            for (int i = 0; i <= j; ++i) {
                complex sum = 0;
                for (int r = 0; r < rx; ++r) {
                    sum += times(std::conj(complex(matrices[j * rx + r])),
                                 complex(matrices[i * rx + r]));
                }
                sum = scale * sum + (i == j ? 1.0 : 0.0);
                for (int k = 0; k < i; ++k) {
                    sum -= times(factor[j * n + k], std::conj(factor[i * n + k]));
                }
                factor[j * n + i] =
                    i == j ? std::sqrt(sum.real()) : sum / factor[i * n + i].real();
            }
            bits += 2 * std::log2(factor[j * n + j].real());
        }
    }
    return std::isfinite(bits) ? bits : 0;
}

double antenna_correlation(const link_config& config, const matrix_stack& channel)
{
    const int run = config.is_rotated() ? config.subblock_size() : 1;
    const auto overlap = [&](int first, int a, int b) {
        sample sum = 0;
        for (int k = first; k < first + run; ++k) {
            for (int r = 0; r < channel.rows(); ++r) {
                sum += times(std::conj(channel(k, r, a)), channel(k, r, b));
            }
        }
        return std::complex<double>(sum);
    };
    std::vector<double> energies(channel.columns());
    double total = 0;
    for (int first = 0; first < channel.subcarriers(); first += run) {
        double most = 0;
        for (int a = 0; a < channel.columns(); ++a) {
            energies[a] = overlap(first, a, a).real();
            for (int b = 0; b < a; ++b) { // a dead antenna's NaN is passed over
                most = std::max(
                    most, std::norm(overlap(first, a, b)) / (energies[a] * energies[b]));
            }
        }
        total += most;
    }
    return total * run / channel.subcarriers();
}

double entry_snr(const link_config& config, const_signal_view channel, double noise_power)
{
    return average_power(channel) * config.rx_antennas() / noise_power;
}

} // namespace gr::gsfim::core
