// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/doppler_model.h"
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {
namespace {

// The fit searches a grid. The Doppler shift goes up to 2 kHz in quarter octaves, the
// moving share down to -36 dB in steps of 3 dB, and the noise up in steps of 1.5 dB.
constexpr int doppler_steps = 52;
constexpr int stillness_steps = 12;
constexpr double least_doppler_hz = 0.25;
//! Inner products in single precision are good to a tenth of this.
constexpr double least_report_noise = 1e-5;

//! A penalty on the log-likelihood of any model with Doppler, in nats per entry. It
//! exceeds what such a model gains by chance, or from a noise level between two grid
//! points, so that noise is not taken for motion.
constexpr double price_of_motion = 0.1;

} // namespace

double doppler_model::noise() const
{
    return least_report_noise * std::exp2(d_noise / 2.0);
}

double doppler_model::doppler_hz() const
{
    return d_doppler == 0 ? 0 : least_doppler_hz * std::exp2(d_doppler / 4.0);
}

double doppler_model::moving_share() const { return 1.0 / (1 << d_stillness); }

double doppler_model::correlation(double seconds) const
{
    const double angle = 2 * M_PI * doppler_hz() * seconds;
    return angle == 0 ? 1 : 1 - moving_share() * (1 - std::sin(angle) / angle);
}

double doppler_model::time_to_change(double share) const
{
    // The change is 2·(1 − correlation), and 1 − sin(x)/x is at most x²/6.
    return d_doppler == 0
               ? INFINITY
               : std::sqrt(3 * share / moving_share()) / (2 * M_PI * doppler_hz());
}

//! Only its lower triangle.
doppler_model::matrix doppler_model::covariance(const std::vector<double>& times) const
{
    const auto count = int(times.size());
    matrix result = matrix::Identity(count, count) * (1 + noise());
    for (int row = 1; row < count; ++row) {
        for (int column = 0; column < row; ++column) {
            result(row, column) = correlation(times[row] - times[column]);
        }
    }
    return result;
}

//! The negative log-likelihood for each entry, at the most likely power.
double doppler_model::cost(const evidence& known) const
{
    const Eigen::LLT<matrix> factors(covariance(known.times));
    const double power = factors.solve(known.gram).trace();
    return double(known.times.size()) * std::log(power) +
           2 * std::log(factors.matrixLLT().diagonal().prod()) +
           (d_doppler > 0 ? price_of_motion : 0);
}

void doppler_model::fit(const evidence& known, bool looks_afar)
{
    const auto noise_steps = int(std::ceil(
        2 * std::log2(std::clamp(known.most_noise / least_report_noise, 1.0, 1e6))));
    d_noise = std::min(d_noise, noise_steps);
    double least = cost(known);
    const auto attempt = [&](int doppler, int stillness, int noise) {
        doppler_model other;
        other.d_doppler = std::clamp(doppler, 0, doppler_steps);
        other.d_stillness = doppler > 0 ? std::clamp(stillness, 0, stillness_steps) : 0;
        other.d_noise = std::clamp(noise, 0, noise_steps);
        const double own = other.cost(known);
        const bool is_better = own < least - 1e-3;
        if (is_better) {
            least = own;
            *this = other;
        }
        return is_better;
    };
    const auto climb = [&](int doppler, int stillness, int noise) {
        bool has_moved = false;
        while (attempt(d_doppler + doppler, d_stillness + stillness, d_noise + noise)) {
            has_moved = true;
        }
        return has_moved;
    };

    if (looks_afar) {
        // A receiver's smoothing takes some 6 to 15 dB off the least-squares estimate's
        // noise, so the 18 dB below that are tried.
        for (int noise = noise_steps; noise >= std::max(0, noise_steps - 12); --noise) {
            attempt(0, 0, noise);
        }
        for (int doppler = 4; doppler <= doppler_steps; doppler += 4) {
            attempt(doppler, 0, noise_steps - 5);
        }
    }
    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        for (const int way : { 1, -1 }) {
            // The last direction keeps the RMS Doppler spread: half the moving share at
            // √2 times the shift.
            has_moved |= climb(0, 0, way);
            if (d_doppler > 0) {
                has_moved |= climb(way, 0, 0);
                has_moved |= climb(0, way, 0);
                has_moved |= climb(2 * way, way, 0);
            }
        }
    }
}

doppler_model::filter doppler_model::filter_for(const std::vector<double>& times,
                                                double time) const
{
    vector wanted(times.size());
    for (int i = 0; i < wanted.size(); ++i) {
        wanted[i] = correlation(time - times[i]);
    }
    const vector weights = Eigen::LLT<matrix>(covariance(times)).solve(wanted);
    return { weights, std::clamp(1 - weights.dot(wanted), 0.0, 1.0) };
}

} // namespace gr::gsfim::core
