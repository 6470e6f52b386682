// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/frequency_smoother.h"
#include "base/signal_math.h"
#include "lanes/complex_math.h"
#include "lanes/multiply.h"
#include <gnuradio/fft/window.h>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::gsfim::core {
namespace {

// Empirical: more taps average out more noise, but the cost of the filter's design grows
// with their square.
constexpr int most_taps = 48;
// About how many antenna pairs give the power delay profile at a high SNR.
constexpr int enough_pairs = 8;
//! A window of taps gives this many outputs, from its middle.
constexpr int outputs_per_window = 16;

int hole_in(const std::vector<int>& positions)
{
    const auto before = std::adjacent_find(
        positions.begin(), positions.end(), [](int a, int b) { return b != a + 1; });
    return before == positions.end() ? -1 : int(before - positions.begin()) + 1;
}

int power_of_two_from(int least)
{
    int size = 1;
    while (size < least) {
        size *= 2;
    }
    return size;
}

//! A Tukey window, of unit mean power over \p padded values.
std::vector<float> taper_of(int size, int padded)
{
    std::vector<float> taper = fft::window::tukey(size, 0.5);
    const float energy =
        std::inner_product(taper.begin(), taper.end(), taper.begin(), 0.0F);
    for (float& weight : taper) {
        weight *= std::sqrt(float(padded) / energy);
    }
    return taper;
}

} // namespace

frequency_smoother::frequency_smoother(const std::vector<int>& positions, int pairs)
    : d_span(positions.back() - positions.front() + 1),
      d_hole(hole_in(positions)),
      d_taps(std::min(most_taps, d_span)),
      d_delays(power_of_two_from(d_span + d_taps)),
      d_fft(d_delays),
      d_taper(taper_of(d_span, d_delays)),
      d_noisy({ d_span, pairs, 1 }),
      d_smoothed(d_span, pairs),
      d_responses(d_delays, pairs),
      d_profile(d_delays),
      d_prior(d_delays, 1),
      d_lags(d_taps, 1),
      d_correlation(d_taps),
      d_inverse(size_t(d_taps) * d_taps),
      d_filters(d_taps, d_taps)
{
}

float frequency_smoother::smooth(signal_view estimate, float variance)
{
    const int pairs = estimate.antennas();
    const int below = d_hole < 0 ? d_span : d_hole;
    const int above = int(estimate.items()) - below;
    std::copy_n(estimate.item(0), below * pairs, d_noisy.matrix(0));
    std::copy_n(estimate.item(below), above * pairs, d_noisy.matrix(d_span - above));

    // Under 1e-6 of the signal, rounding would outweigh what the filter can gain.
    const double noise = variance;
    if (!(noise > 1e-6 * average_power(estimate)) ||
        !std::isfinite(learn_correlation(noise))) {
        return 1;
    }
    invert_correlation();
    fill_hole();

    // With R the correlation of signal and noise together, the filter is I − σ²R⁻¹.
    const span<sample> filters = d_filters.view().values();
    for (size_t i = 0; i < filters.size(); ++i) {
        filters[i] = sample((i % (d_taps + 1) == 0 ? 1.0 : 0.0) - d_inverse[i]);
    }
    float left = 0;
    for (int first = 0; first < d_span; first += outputs_per_window) {
        const int count = std::min(outputs_per_window, d_span - first);
        const int window = window_around(first, count);
        multiply({ d_noisy.matrix(window), pairs, d_taps, pairs },
                 { d_filters.view().item(first - window), size_t(d_taps) },
                 { d_smoothed.view().item(first), size_t(pairs) },
                 count);
        for (int row = first - window; row < first - window + count; ++row) {
            left += d_filters.view()(row, row).real();
        }
    }
    std::copy_n(d_smoothed.view().item(0), below * pairs, estimate.item(0));
    std::copy_n(
        d_smoothed.view().item(d_span - above), above * pairs, estimate.item(below));
    return left / float(d_span);
}

int frequency_smoother::window_around(int first, int count) const
{
    return std::clamp(first - (d_taps - count) / 2, 0, d_span - d_taps);
}

//! Estimates the frequency correlation from the power delay profile. Sets it in units of
//! \p variance, and returns its value at lag 0.
double frequency_smoother::learn_correlation(double variance)
{
    const signal_view noisy = d_noisy.view();
    const int pairs = noisy.antennas();
    if (d_hole >= 0) {
        // A first guess of the missing subcarrier (DC), from its neighbours and the mean
        // phase step between adjacent subcarriers.
        const size_t lower_pairs = size_t(d_hole - 1) * pairs;
        const auto turn =
            sample(std::polar(0.5,
                              std::arg(inner_product({ noisy.item(0), lower_pairs },
                                                     { noisy.item(1), lower_pairs }))));
        for (int pair = 0; pair < pairs; ++pair) {
            noisy(d_hole, pair) = noisy(d_hole - 1, pair) * turn +
                                  noisy(d_hole + 1, pair) * std::conj(turn);
        }
    }
    // From 15 dB above the noise, a few antenna pairs show the power delay profile as
    // well as all would.
    const int step =
        average_power(noisy) > 30 * variance ? std::max(1, pairs / enough_pairs) | 1 : 1;
    const int used = (pairs + step - 1) / step;
    const signal_view tapered(d_smoothed.view().item(0), d_span, used);
    const signal_view responses(d_responses.view().item(0), d_delays, used);
    const auto scale = float(1 / std::sqrt(variance * used));
    for (int k = 0; k < d_span; ++k) {
        for (int pair = 0; pair < used; ++pair) {
            tapered(k, pair) = scale * d_taper[k] * noisy(k, pair * step);
        }
    }
    d_fft.forward(tapered, responses);
    item_energies(responses, d_profile);

    // Noise alone gives 1 at each delay. Five neighbouring delays hold about 2.5
    // independent values per pair, so this is two standard deviations above the mean of
    // their sum.
    const float threshold = 5 * (1 + 2 / std::sqrt(2.5F * float(used)));
    for (int delay = 0; delay < d_delays; ++delay) {
        float near = 0;
        for (int offset = -2; offset <= 2; ++offset) {
            near += d_profile[(delay + offset) & (d_delays - 1)];
        }
        d_prior.view()(delay, 0) =
            near > threshold ? std::max(0.0F, d_profile[delay] - 1) : 0;
    }
    d_fft.inverse(d_prior, d_lags);
    for (int lag = 0; lag < d_taps; ++lag) {
        d_correlation[lag] = complex(d_lags.view()(lag, 0)) / std::sqrt(d_delays);
    }
    // The FFT's rounding must not make the matrix indefinite.
    d_correlation[0] = 1 + (1 + 2e-6) * d_correlation[0].real();
    return d_correlation[0].real();
}

//! Inverts the Toeplitz correlation matrix: Levinson's recursion, and then the formula of
//! Gohberg and Semencul.
void frequency_smoother::invert_correlation()
{
    const int n = d_taps;
    complex forward[most_taps] = { 1.0 };
    complex backward[most_taps];
    double error = d_correlation[0].real();
    for (int order = 1; order < n; ++order) {
        complex residual = 0;
        for (int j = 0; j < order; ++j) {
            residual += times(d_correlation[order - j], forward[j]);
            backward[j] = std::conj(forward[order - 1 - j]);
        }
        const complex reflection = residual / error;
        subtract_multiple(forward + 1, reflection, backward, order);
        error *= 1 - std::norm(reflection);
    }
    for (int i = 0; i < n; ++i) {
        backward[i] = i == 0 ? 0 : std::conj(forward[n - i]);
    }
    for (int i = 0; i < n; ++i) {
        for (int j = 0; j < n; ++j) {
            const complex step = times(forward[i], std::conj(forward[j])) -
                                 times(backward[i], std::conj(backward[j]));
            d_inverse[i * n + j] = step * (1 / error) +
                                   (i > 0 && j > 0 ? d_inverse[(i - 1) * n + j - 1] : 0);
        }
    }
}

//! Replaces the missing subcarrier by its conditional mean, which leaves the other
//! estimates optimal.
void frequency_smoother::fill_hole()
{
    if (d_hole < 0) {
        return;
    }
    const int window = window_around(d_hole, 1);
    const int own = d_hole - window;
    const complex* row = &d_inverse[own * d_taps];
    const signal_view weights = d_filters.view().slice(0, 1);
    for (int tap = 0; tap < d_taps; ++tap) {
        weights(0, tap) = tap == own ? 0 : sample(-row[tap] / row[own].real());
    }
    const int pairs = d_noisy.rows();
    multiply({ d_noisy.matrix(window), pairs, d_taps, pairs },
             { weights.item(0), 0 },
             { d_smoothed.view().item(0), 0 },
             1);
    std::copy_n(d_smoothed.view().item(0), pairs, d_noisy.matrix(d_hole));
}

} // namespace gr::gsfim::core
