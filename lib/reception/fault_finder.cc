// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/fault_finder.h"
#include "base/signal_math.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numeric>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! The lengths are in FFT sizes. A segment of the autocorrelation is padded to twice its
//! length, so that lags do not wrap around.
constexpr int segment_length = 8;
constexpr int segments_per_verdict = 16;
constexpr int longest_symbol = 4;

} // namespace

fault_finder::fault_finder(const link_config& config)
    : d_config(config),
      d_match(config),
      // Farther off, much of the band would lie outside the sample rate.
      d_wide_match(config, std::min(config.fft_size() / 4, 256)),
      d_fft(2 * segment_length * config.fft_size()),
      d_segment(size_t{ segment_length } * config.fft_size(),
                std::min(config.rx_antennas(), 2)),
      d_spectrum(2 * d_segment.view().items(), d_segment.view().antennas()),
      d_powers(d_spectrum.view().items()),
      d_summed_powers(d_powers.size(), 1)
{
}

void fault_finder::examine(const_signal_view samples,
                           const preamble_guess& guess,
                           signal_faults& faults)
{
    if (guess.start < d_next_look) {
        return;
    }
    d_next_look = guess.start + int64_t{ segment_length } * d_config.fft_size();
    d_mirrored.resize(samples.values().size());
    std::transform(samples.values().begin(),
                   samples.values().end(),
                   d_mirrored.begin(),
                   [](sample value) { return std::conj(value); });
    const auto mirrored = d_match.match(
        { d_mirrored.data(), samples.items(), samples.antennas() }, -guess.turns);
    if (mirrored && mirrored->quality > sure_quality) {
        faults.is_mirrored = true;
        return;
    }
    const auto far = d_wide_match.match(samples, guess.turns);
    if (far && far->quality > sure_quality &&
        std::abs(far->turns) * d_config.fft_size() > preamble_match::max_offset) {
        faults.far_offset_hz = far->turns * d_config.sample_rate();
    }
}

void fault_finder::listen(const_signal_view samples, signal_faults& faults)
{
    const signal_view segment = d_segment;
    for (size_t i = 0; i < samples.items(); ++i) {
        std::copy_n(samples.item(i), segment.antennas(), segment.item(d_filled));
        if (++d_filled == segment.items()) {
            add_segment();
            if (d_segments == segments_per_verdict) {
                conclude(faults);
            }
        }
    }
}

void fault_finder::add_segment()
{
    const signal_view filled = d_segment.view().slice(0, std::exchange(d_filled, 0));
    d_fft.forward(filled, d_spectrum);
    item_energies(d_spectrum, d_powers);
    for (size_t bin = 0; bin < d_powers.size(); ++bin) {
        d_summed_powers.view()(bin, 0) += d_powers[bin];
    }
    ++d_segments;
}

//! Estimates the sender's sample rate. The cyclic prefix and the preamble both repeat
//! after one FFT of the sender's, which puts the autocorrelation's highest peak there.
void fault_finder::conclude(signal_faults& faults)
{
    if (d_filled > 0) {
        add_segment();
    }
    if (std::exchange(d_segments, 0) == 0) {
        return;
    }
    // Spurs and DC would correlate at every lag, so bins over 8 times the mean become 0.
    const span<sample> powers = d_summed_powers.view().values();
    const float tallest = 8 *
                          std::accumulate(powers.begin(), powers.end(), sample{}).real() /
                          float(powers.size());
    std::replace_if(
        powers.begin(),
        powers.end(),
        [=](sample power) { return power.real() > tallest; },
        0);
    const int size = d_config.fft_size();
    signal_buffer correlation(size_t{ longest_symbol } * size + size / 8, 1);
    d_fft.inverse(d_summed_powers, correlation);
    write_zeros(d_summed_powers);

    const span<float> lags(d_powers.data(), correlation.view().items());
    item_energies(correlation, lags);
    float* first = &lags[size / longest_symbol - size / 16];
    const float* peak = std::max_element(first, lags.end() - 1);
    const double mean =
        std::accumulate(first, lags.end(), 0.0) / double(lags.end() - first);
    if (*peak > 25 * mean) { // white noise does so once in about e^25 lags
        // In short frames, the preamble's repeat after half an FFT can be as high.
        if (const size_t twice = 2 * (peak - lags.data()); twice + 3 < lags.size()) {
            const float* other = std::max_element(&lags[twice - 1], &lags[twice + 2]);
            peak = *other > *peak / 4 ? other : peak;
        }
        // Parabolic interpolation of the peak.
        const double offset =
            (peak[1] - peak[-1]) / (2 * (2 * *peak - peak[1] - peak[-1]));
        faults.rate_ratio = (double(peak - lags.data()) + offset) / size;
    }
}

} // namespace gr::gsfim::core
