// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/delay_profile.h"
#include "config/checks.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <Eigen/Cholesky>

namespace gr::gsfim::core {
namespace {

//! Samples on either side of a path that its filter may use.
constexpr int max_reach = 8;

//! The taps that best delay these frequencies by \p delay samples, in least squares.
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

const std::vector<delay_profile>& standard_profiles()
{
    // 3GPP TS 36.104, annex B.
    static const std::vector<delay_profile> profiles = {
        { "epa", { 0, 30, 70, 90, 110, 190, 410 }, { 0, -1, -2, -3, -8, -17.2, -20.8 } },
        { "eva",
          { 0, 30, 150, 310, 370, 710, 1090, 1730, 2510 },
          { 0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9 } },
        { "etu",
          { 0, 50, 120, 200, 230, 500, 1600, 2300, 5000 },
          { -1, -1, -1, 0, 0, 0, -3, -5, -7 } },
    };
    return profiles;
}

std::vector<std::vector<double>> path_filters(const link_config& config,
                                              const delay_profile& profile)
{
    const double samples_per_ns = config.sample_rate() * 1e-9;
    const double spread = std::ceil(profile.delays_ns.back() * samples_per_ns);
    if (spread > config.prefix_length()) {
        refuse(
            "the {} channel lasts {} ns, which is {} samples at {:g} Msample/s, and the "
            "prefix has {}. Lengthen the prefix, or choose a shorter channel.",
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
    double total_power = 0;
    for (const double power_db : profile.powers_db) {
        total_power += std::pow(10, power_db / 10);
    }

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
        used *=
            std::sqrt(std::pow(10, profile.powers_db[path] / 10) / total_power / power);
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
