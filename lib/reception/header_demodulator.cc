// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/header_demodulator.h"
#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "framing/training.h"
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {
namespace {

std::vector<int> places_of_even(const std::vector<int>& frequencies)
{
    std::vector<int> places;
    for (size_t k = 0; k < frequencies.size(); ++k) {
        if (frequencies[k] % 2 == 0) {
            places.push_back(int(k));
        }
    }
    return places;
}

std::vector<int> halved(const std::vector<int>& frequencies, std::vector<int> places)
{
    for (int& place : places) {
        place = frequencies[place] / 2;
    }
    return places;
}

//! Σ conj(a)·b, where each item holds a and then b.
std::complex<double> overlap_of_halves(const_signal_view both)
{
    const int half = both.antennas() / 2;
    sample sum = 0;
    for (size_t i = 0; i < both.items(); ++i) {
        for (int r = 0; r < half; ++r) {
            sum += times(std::conj(both(i, r)), both(i, half + r));
        }
    }
    return sum;
}

} // namespace

header_demodulator::header_demodulator(const link_config& config,
                                       const frame_layout& layout)
    : d_frequencies(layout.data_frequencies()),
      d_even(places_of_even(d_frequencies)),
      // The timing puts the paths mid-way in the cyclic prefix: a known phase slope.
      d_turn_per_subcarrier(phasor(-0.5 * config.prefix_length() / config.fft_size())),
      d_preamble(preamble_values(config)),
      d_smoother(halved(d_frequencies, d_even), 2 * config.rx_antennas()),
      d_coder(layout.header_coder()),
      d_estimates(d_even.size(), 2 * config.rx_antennas()),
      d_channel(d_frequencies.size(), config.rx_antennas()),
      d_llrs(2 * d_frequencies.size() * layout.header_symbols()),
      d_bytes(header_size(config))
{
}

span<const uint8_t> header_demodulator::read(const_signal_view symbols)
{
    const size_t carriers = d_frequencies.size();
    const size_t preamble = frame_layout::preamble_symbols * carriers;
    estimate_on_even_subcarriers(symbols.slice(0, preamble));
    interpolate();

    // The Viterbi decoder's soft inputs have few bits of resolution, so the repetitions
    // of a bit should sum to about 4.
    const double repeats =
        std::max(1.0, double(d_llrs.size()) / 16 / double(d_bytes.size()));
    const double scale =
        4 * M_SQRT2 / repeats / symbols.antennas() / average_power(d_channel);
    float* llrs = d_llrs.data();
    for (size_t symbol = preamble / carriers; symbol < symbols.items() / carriers;
         ++symbol) {
        const auto back = sample(scale * phasor(-d_turns * double(symbol)));
        for (size_t k = 0; k < carriers; ++k) {
            sample combined = 0;
            for (int r = 0; r < symbols.antennas(); ++r) {
                combined += times(std::conj(d_channel.view()(k, r)),
                                  symbols(symbol * carriers + k, r));
            }
            combined = times(combined, back);
            *llrs++ = combined.real();
            *llrs++ = combined.imag();
        }
    }
    d_coder.decode(d_llrs, d_bytes);
    return d_bytes;
}

void header_demodulator::estimate_on_even_subcarriers(const_signal_view preamble)
{
    const int rx = preamble.antennas();
    const signal_view estimates = d_estimates;
    for (size_t i = 0; i < d_even.size(); ++i) {
        for (const int symbol : { 0, 1 }) {
            const size_t item = symbol * d_frequencies.size() + d_even[i];
            const sample inverse = std::conj(d_preamble.view()(item, 0)) / 2.0F;
            for (int r = 0; r < rx; ++r) {
                estimates(i, symbol * rx + r) = times(preamble(item, r), inverse);
            }
        }
    }
    // What the two symbols do not have in common is noise.
    const double common =
        std::abs(overlap_of_halves(estimates)) / double(d_even.size() * rx);
    const double noise = average_power(estimates) - common;
    if (common < 30 * noise) { // above 15 dB, the header's code has margin to spare
        d_smoother.smooth(estimates, float(noise));
    }
    // The variance of the phase step between the two symbols, which gives the residual
    // CFO. Phase noise and Doppler add to it, by up to about 0.01 radians.
    const double radians_squared = 1e-4 + noise / common / double(d_even.size() * rx);
    d_variance = radians_squared > 0 ? radians_squared / (4 * M_PI * M_PI) : 1;

    d_turns = std::arg(overlap_of_halves(estimates)) / (2 * M_PI);
    const auto back = sample(phasor(-d_turns));
    for (size_t i = 0; i < d_even.size(); ++i) {
        for (int r = 0; r < rx; ++r) {
            d_channel.view()(d_even[i], r) =
                (estimates(i, r) + times(estimates(i, rx + r), back)) / 2.0F;
        }
    }
}

void header_demodulator::interpolate()
{
    const signal_view channel = d_channel;
    const size_t last = d_frequencies.size() - 1;
    for (size_t k = 0; k <= last; ++k) {
        const int frequency = d_frequencies[k];
        const bool has_lower = k > 0 && d_frequencies[k - 1] == frequency - 1;
        const bool has_upper = k < last && d_frequencies[k + 1] == frequency + 1;
        for (int r = 0; r < channel.antennas() && frequency % 2 != 0; ++r) {
            const sample lower =
                has_lower ? times(channel(k - 1, r), d_turn_per_subcarrier) : 0;
            const sample upper =
                has_upper ? times(channel(k + 1, r), std::conj(d_turn_per_subcarrier))
                          : 0;
            channel(k, r) = (lower + upper) * (has_lower && has_upper ? 0.5F : 1);
        }
    }
}

} // namespace gr::gsfim::core
