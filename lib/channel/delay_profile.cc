// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/delay_profile.h"
#include "base/checks.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {
namespace {

//! Samples on either side of a path that its filter may use.
constexpr int max_reach = 8;

//! A fractional-delay filter: the taps that best delay these frequencies by \p delay
//! samples, in least squares.
Eigen::VectorXd
fractional_delay(const std::vector<double>& frequencies, int taps, double delay)
{
    const auto correlation = [&](double lag) {
        double sum = 0;
        for (const double frequency : frequencies) {
            sum += std::cos(2 * M_PI * frequency * lag);
        }
        return sum / double(frequencies.size());
    };
    Eigen::VectorXd own(taps);
    Eigen::VectorXd wanted(taps);
    for (int i = 0; i < taps; ++i) {
        own(i) = correlation(i);
        wanted(i) = correlation(i - delay);
    }
    own(0) += 1e-6; // keeps the gain outside the band moderate
    const Eigen::MatrixXd toeplitz = Eigen::MatrixXd::NullaryExpr(
        taps, taps, [&](Eigen::Index i, Eigen::Index j) { return own(std::abs(i - j)); });
    return toeplitz.llt().solve(wanted);
}

} // namespace

std::vector<std::vector<double>> path_filters(const link_config& config,
                                              const delay_profile& profile)
{
    if (profile.delays_ns.empty()) {
        return {};
    }
    const double samples_per_ns = config.sample_rate() * 1e-9;
    const double spread =
        std::max(1.0, std::ceil(profile.delays_ns.back() * samples_per_ns));
    if (spread > config.prefix_length()) {
        refuse("the {} channel lasts {:.0f} ns, which is {} samples at {:g} Msample/s, "
               "and the cyclic prefix has {}. Lengthen the prefix, or choose a shorter "
               "channel.",
               profile.name,
               profile.delays_ns.back(),
               spread,
               config.sample_rate() / 1e6,
               config.prefix_length());
    }
    const int lead = std::min(max_reach - 1, (config.prefix_length() - int(spread)) / 2);
    const int window = 2 * (lead + 1);

    std::vector<double> frequencies;
    for (const int bin : subcarrier_frequencies(config)) {
        frequencies.push_back(double(bin) / config.fft_size());
    }
    const std::vector<double> shares = profile.shares();

    std::vector<std::vector<double>> filters;
    for (size_t path = 0; path < profile.delays_ns.size(); ++path) {
        const double delay = profile.delays_ns[path] * samples_per_ns;
        const int first = std::min(int(delay), int(spread) - 1);
        auto& taps = filters.emplace_back(int(spread) - 1 + window);
        auto used = Eigen::VectorXd::Map(&taps[first], window);
        used = fractional_delay(frequencies, window, lead + delay - first);

        double power = 0;
        for (const double frequency : frequencies) {
            power +=
                std::norm(filter_response(taps, frequency)) / double(frequencies.size());
        }
        used *= std::sqrt(shares[path] / power);
    }
    return filters;
}

std::complex<double> filter_response(const std::vector<double>& taps, double frequency)
{
    std::complex<double> sum = 0;
    for (size_t i = 0; i < taps.size(); ++i) {
        if (taps[i] != 0) {
            sum += taps[i] * std::polar(1.0, -2 * M_PI * frequency * double(i));
        }
    }
    return sum;
}

} // namespace gr::gsfim::core
