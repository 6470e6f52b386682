// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/power.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace gr::gsfim::core {
namespace {

double sum_of(const std::vector<double>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

void scale_columns(const std::vector<double>& gains, matrix_stack& stack)
{
    const size_t run = size_t(stack.rows()) * stack.columns() / gains.size();
    for (int k = 0; k < stack.subcarriers(); ++k) {
        sample* next = stack.matrix(k);
        for (const double gain : gains) {
            const auto amplitude = float(std::sqrt(gain));
            next = std::transform(
                next, next + run, next, [=](sample value) { return amplitude * value; });
        }
    }
}

//! Power gains in proportion to the weights \p wishes, which keep the sum of the
//! \p energies. A wish of 0 leaves a user as it is.
std::vector<double> share_out(std::vector<double> wishes,
                              const std::vector<double>& energies)
{
    const double largest = *std::max_element(wishes.begin(), wishes.end());
    double budget = 0;
    double asked = 0;
    for (size_t user = 0; user < wishes.size(); ++user) {
        if (wishes[user] > 0) {
            budget += energies[user];
            asked += energies[user] * (wishes[user] / largest);
        }
    }
    // Users who are sent next to nothing cannot take up the others' budget.
    const bool can_scale = asked > 1e-20 * budget;
    for (double& wish : wishes) {
        wish = wish > 0 && can_scale ? wish / largest * budget / asked : 1;
    }
    return wishes;
}

std::vector<double> equal_snr_wishes(const link_config& config,
                                     const matrix_stack& channel,
                                     const matrix_stack& weights)
{
    std::vector<double> wishes(config.users());
    for (int user = 0; user < config.users(); ++user) {
        const double heard =
            total_energy(equivalent_channel(config, channel, weights, user));
        wishes[user] = std::isfinite(heard) ? heard : 0;
    }
    // A user 60 dB under the best is out of reach, and would take all the power in vain.
    const double least = 1e-6 * *std::max_element(wishes.begin(), wishes.end());
    for (double& wish : wishes) {
        wish = wish > least ? 1 / wish : 0;
    }
    return wishes;
}

} // namespace

std::vector<double> column_energies(const matrix_stack& stack)
{
    std::vector<double> energies(stack.columns());
    const sample* next = stack.matrix(0);
    for (int k = 0; k < stack.subcarriers(); ++k) {
        for (double& energy : energies) {
            double sum = 0;
            for (int row = 0; row < stack.rows(); ++row) {
                sum += std::norm(std::complex<double>(*next++));
            }
            energy += sum;
        }
    }
    return energies;
}

double total_energy(const matrix_stack& stack) { return sum_of(column_energies(stack)); }

void scale_powers(const std::vector<double>& gains, precoding& result)
{
    scale_columns(gains, result.weights);
    scale_columns(gains, result.digital);
}

std::vector<double> user_gains(const link_config& config,
                               const matrix_stack& channel,
                               const matrix_stack& weights)
{
    const std::vector<double> wishes = config.power_control() == "equal-snr"
                                           ? equal_snr_wishes(config, channel, weights)
                                           : config.user_powers();
    if (wishes.empty()) {
        return {};
    }
    const std::vector<double> columns = column_energies(weights);
    std::vector<double> energies(config.users());
    for (size_t column = 0; column < columns.size(); ++column) {
        energies[column / config.virtual_antennas()] += columns[column];
    }
    return share_out(wishes, energies);
}

} // namespace gr::gsfim::core
