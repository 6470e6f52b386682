// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/noise_map.h"
#include "base/signal_math.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace gr::gsfim::core {
namespace {

//! Interference is looked for on single subcarriers, and on runs of these lengths.
constexpr size_t short_run = 4;
constexpr size_t run = 16;

//! The mean of \p count noise powers exceeds this multiple of its expectation about once
//! in a million. This is Wilson and Hilferty's approximation of the chi-squared
//! distribution, with the normal quantile 4.75.
float rare_ratio(size_t count)
{
    const float root = 1 - 1 / (9 * float(count)) + 4.75F / (3 * std::sqrt(float(count)));
    return root * root * root;
}

float sum_of(const float* first, size_t count)
{
    return std::accumulate(first, first + count, 0.0F);
}

} // namespace

noise_map::noise_map(const link_config& config)
    : d_subcarriers(config.data_subcarriers()),
      d_antennas(config.rx_antennas()),
      d_powers(d_subcarriers),
      d_excess(d_subcarriers),
      d_floors(d_antennas)
{
}

void noise_map::measure(const_signal_view noise,
                        float gain,
                        const_signal_view signal,
                        span<const float> known)
{
    float least = INFINITY;
    for (const float power : antenna_powers(signal)) {
        least = power > 0 ? std::min(least, 1e-5F * power) : least;
    }
    d_interference.assign(known.begin(), known.end());
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        for (size_t k = 0; k < d_subcarriers; ++k) {
            d_powers[k] = std::norm(noise(k, antenna)) * (1 / gain);
        }
        d_floors[antenna] = find_floor(antenna, least);
    }
    d_power = sum_of(d_floors.data(), d_antennas) / float(d_antennas);
    find_weights(least);
}

//! Returns the antenna's noise floor, and notes the interference above it.
float noise_map::find_floor(int antenna, float least)
{
    float total = sum_of(d_powers.data(), d_subcarriers % run);
    float quietest = INFINITY;
    for (size_t first = d_subcarriers % run; first < d_subcarriers; first += run) {
        const float sum = sum_of(&d_powers[first], run);
        total += sum;
        quietest = std::min(quietest, sum / run);
    }
    // Wideband interference would raise the mean, so the floor starts at no more than
    // five times the quietest run. In white noise that run has over a fifth of the mean.
    const float mean = total / float(d_subcarriers);
    float floor = std::min(mean, 5 * quietest);
    for (int round = 0; round < 3; ++round) {
        if (!find_excess(std::max(floor, least))) {
            return mean;
        }
        float quiet = 0;
        for (size_t k = 0; k < d_subcarriers; ++k) {
            quiet += d_excess[k] > 0 ? 0 : d_powers[k];
        }
        const auto count = std::count(d_excess.begin(), d_excess.end(), 0.0F);
        floor = count > 0 ? quiet / float(count) : floor;
    }
    d_interference.resize(d_subcarriers * d_antennas);
    for (size_t k = 0; k < d_subcarriers; ++k) {
        float& own = d_interference[k * d_antennas + antenna];
        own = std::max(own, d_excess[k]);
    }
    return floor;
}

//! Marks the subcarriers whose power stands out above \p floor. A run's largest power is
//! left out, so that a spur does not mark its neighbours too.
bool noise_map::find_excess(float floor)
{
    const float single = floor * rare_ratio(1);
    int found = 0;
    for (size_t k = 0; k < d_subcarriers; ++k) {
        d_excess[k] = d_powers[k] > single ? d_powers[k] : 0;
        found += int(d_powers[k] > single);
    }
    for (const size_t width : { short_run, run }) {
        const float limit = floor * rare_ratio(width) * float(width - 1);
        for (size_t end = width; end < d_subcarriers + width; end += width) {
            const size_t first = std::min(end, d_subcarriers) - width;
            const float* powers = &d_powers[first];
            float sum = sum_of(powers, width);
            if (sum > limit &&
                (sum -= *std::max_element(powers, powers + width)) > limit) {
                ++found;
                for (size_t k = first; k < first + width; ++k) {
                    d_excess[k] = std::max(d_excess[k], sum / float(width - 1) - floor);
                }
            }
        }
    }
    return found > 0;
}

void noise_map::find_weights(float least)
{
    const auto [lowest, highest] = std::minmax_element(d_floors.begin(), d_floors.end());
    const bool are_alike =
        *highest <= std::max(*lowest, least) * rare_ratio(d_subcarriers / 2);
    d_weights.clear();
    if ((are_alike && d_interference.empty()) || !std::isnormal(least)) {
        return;
    }
    d_power = std::max(d_power, least);
    for (size_t i = 0; i < d_subcarriers * d_antennas; ++i) {
        const float floor =
            are_alike ? d_power : std::max(d_floors[i % d_antennas], least);
        d_weights.push_back(std::sqrt(
            d_power / (floor + (d_interference.empty() ? 0 : d_interference[i]))));
    }
}

void noise_map::scale(signal_view values, bool is_inverse) const
{
    for (size_t i = 0; i < values.items() && !is_white(); ++i) {
        const float* weights = &d_weights[i % d_subcarriers * d_antennas];
        for (sample* column = values.item(i); column < values.item(i + 1);
             column += d_antennas) {
            for (int antenna = 0; antenna < d_antennas; ++antenna) {
                column[antenna] *= is_inverse ? 1 / weights[antenna] : weights[antenna];
            }
        }
    }
}

} // namespace gr::gsfim::core
