// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <gnuradio/gsfim/core/ergodic_capacity.h>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The squared singular values of all the matrices, from the largest down.
std::vector<double> mode_gains(const matrix_stack& channel)
{
    std::vector<double> gains;
    for (int k = 0; k < channel.subcarriers(); ++k) {
        const Eigen::MatrixXcd h = Eigen::Map<const Eigen::MatrixXcf>(channel.matrix(k),
                                                                      channel.rows(),
                                                                      channel.columns())
                                       .cast<std::complex<double>>();
        if (!h.allFinite()) {
            refuse("matrix {} of the channel is not finite.", k);
        }
        const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> modes(
            h.adjoint().lazyProduct(h).eval(), Eigen::EigenvaluesOnly);
        for (int i = 0; i < channel.columns(); ++i) {
            gains.push_back(std::max(modes.eigenvalues()[i], 0.0));
        }
    }
    std::sort(gains.begin(), gains.end(), std::greater());
    return gains;
}

//! The level at which Σ max(0, level − 1/gain) is the \p power.
double water_level(const std::vector<double>& gains, double power)
{
    double level = 0;
    for (size_t i = 0;
         i < gains.size() && gains[i] > 0 && (i == 0 || level * gains[i] > 1);
         ++i) {
        power += 1 / gains[i];
        level = power / double(i + 1);
    }
    return level;
}

} // namespace

std::vector<double> ergodic_capacity(const matrix_stack& channel,
                                     const std::vector<double>& snrs_db,
                                     bool water_filling)
{
    if (channel.subcarriers() == 0 || channel.rows() == 0 || channel.columns() == 0) {
        refuse("the channel is empty.");
    }
    const std::vector<double> gains = mode_gains(channel);
    std::vector<double> capacities;
    for (const double snr_db : snrs_db) {
        require_range("the SNR in dB", snr_db, -100, 100);
        const double snr = std::pow(10, snr_db / 10);
        const double level = water_level(gains, snr * channel.subcarriers());
        double bits = 0;
        for (const double gain : gains) {
            bits += std::log2(water_filling ? std::max(1.0, level * gain)
                                            : 1 + snr / channel.columns() * gain);
        }
        capacities.push_back(bits / channel.subcarriers());
    }
    return capacities;
}

} // namespace gr::gsfim::core
