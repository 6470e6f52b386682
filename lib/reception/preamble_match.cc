// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/preamble_match.h"
#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "framing/training.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace gr::gsfim::core {
namespace {

constexpr int whole_periods = 2 * frame_layout::preamble_symbols;

} // namespace

preamble_match::preamble_match(const link_config& config, int most_offset)
    : d_period(config.fft_size() / 2),
      d_prefix(config.prefix_length()),
      d_max_shift(most_offset / 2),
      // Eight times the preamble's mean, which fading hardly ever reaches.
      d_tallest_bin(8.0F * float(config.fft_size()) / float(config.data_subcarriers())),
      d_fft(d_period),
      d_reference(d_period),
      d_tapered(d_period),
      d_means(d_period, config.rx_antennas()),
      d_period_samples(d_means),
      d_folded(d_means),
      d_spectrum(d_period, config.rx_antennas()),
      d_product(d_spectrum),
      d_response(d_spectrum),
      d_profile(d_period),
      d_windows(d_period)
{
    const std::vector<int> frequencies = subcarrier_frequencies(config);
    const signal_buffer preamble = preamble_values(config);
    for (size_t k = 0; k < frequencies.size(); ++k) {
        if (frequencies[k] % 2 == 0) {
            const int bin = (frequencies[k] / 2 + d_period) % d_period;
            const double hann =
                std::cos(M_PI * frequencies[k] / double(frequencies.size() + 2));
            d_reference[bin] = std::conj(preamble.view()(k, 0));
            d_tapered[bin] = float(hann * hann) * d_reference[bin];
        }
    }
}

std::optional<preamble_fix> preamble_match::match(const_signal_view samples, double turns)
{
    // The periods are summed coherently, with the guessed CFO removed.
    const const_signal_view middle = samples.slice(d_prefix, whole_periods * d_period);
    write_means(middle, d_means);
    write_zeros(d_folded);
    for (int period = 0; period < whole_periods; ++period) {
        subtract_values(
            middle.slice(period * d_period, d_period), d_means, d_period_samples);
        scale_values(d_period_samples, -sample(phasor(-turns * period * d_period)));
        subtract_values(d_folded, d_period_samples, d_folded);
    }
    shift_frequency(d_folded, d_folded, -turns);
    d_fft.forward(d_folded, d_spectrum);
    level_spectrum();

    // Correlating with the preamble gives a power delay profile whose energy lies within
    // one cyclic prefix. Any other signal spreads it evenly. The thresholds on the
    // quality are empirical: 0.2 to accept an integer CFO, and 0.8 to try no others.
    const double by_chance = double(d_prefix + 1) / d_period;
    double best_share = by_chance + 0.2 * (1 - by_chance);
    std::optional<int> best_shift;
    for (int shift = 0; shift <= d_max_shift; shift = int(shift <= 0) - shift) {
        find_profile(shift, d_reference);
        const double share = d_windows[sum_windows()] /
                             std::accumulate(d_profile.begin(), d_profile.end(), 0.0);
        if (share > best_share) {
            best_share = share;
            best_shift = shift;
        }
        if (best_share > by_chance + 0.8 * (1 - by_chance)) {
            break; // no other can do as well
        }
    }
    if (!best_shift) {
        return {};
    }
    find_profile(*best_shift, d_tapered);
    const int offset = (centred_window() + d_period * 3 / 2) % d_period - d_period / 2;
    return preamble_fix{ offset,
                         turns + double(*best_shift) / d_period,
                         (best_share - by_chance) / (1 - by_chance) };
}

//! Gives the antennas the same power, and limits the bins that hold spurs.
void preamble_match::level_spectrum()
{
    const signal_view spectrum = d_spectrum;
    const std::vector<float> powers = antenna_powers(spectrum);
    for (int antenna = 0; antenna < spectrum.antennas(); ++antenna) {
        const float weight =
            std::isnormal(powers[antenna]) ? 1 / std::sqrt(powers[antenna]) : 0;
        for (int bin = 0; bin < d_period; ++bin) {
            sample& value = spectrum(bin, antenna);
            value *= weight;
            if (std::norm(value) > d_tallest_bin) {
                value /= std::abs(value);
            }
        }
    }
}

void preamble_match::find_profile(int shift, const std::vector<sample>& reference)
{
    for (int bin = 0; bin < d_period; ++bin) {
        const sample* heard = d_spectrum.view().item(wrapped(bin + shift));
        for (int antenna = 0; antenna < d_product.view().antennas(); ++antenna) {
            d_product.view()(bin, antenna) = times(heard[antenna], reference[bin]);
        }
    }
    d_fft.inverse(d_product, d_response);
    item_energies(d_response, d_profile);
}

int preamble_match::sum_windows()
{
    double sum = std::accumulate(d_profile.begin(), d_profile.begin() + d_prefix, 0.0);
    for (int first = 0; first < d_period; ++first) {
        sum += d_profile[wrapped(first + d_prefix)];
        d_windows[first] = sum;
        sum -= d_profile[first];
    }
    return int(std::max_element(d_windows.begin(), d_windows.end()) - d_windows.begin());
}

//! Fine timing: the middle one of the windows that hold the most energy of the paths.
int preamble_match::centred_window()
{
    const double outside = std::accumulate(d_profile.begin(), d_profile.end(), 0.0) -
                           d_windows[sum_windows()];
    const double noise = outside / (d_period - d_prefix - 1);
    const double peak = *std::max_element(d_profile.begin(), d_profile.end());
    // A path must be five standard deviations above the noise, with that threshold kept
    // between 30 dB and 3 dB below the peak.
    const double least = std::clamp(
        noise * (1 + 5 / std::sqrt(d_means.view().antennas())), peak / 1000, peak / 2);
    std::replace_if(
        d_profile.begin(),
        d_profile.end(),
        [=](float power) { return power < least; },
        0.0F);

    const int best = sum_windows();
    const auto reach = [&](int direction) {
        int steps = 0;
        while (steps < d_prefix && d_windows[wrapped(best + direction * (steps + 1))] >
                                       d_windows[best] - least / 2) {
            ++steps;
        }
        return steps;
    };
    return best + (reach(1) - reach(-1)) / 2;
}

} // namespace gr::gsfim::core
