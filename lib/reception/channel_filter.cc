// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/channel_filter.h"
#include "base/signal_math.h"
#include "reception/preamble_match.h"
#include <gnuradio/fft/window.h>
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The width of the transition band, in subcarriers: what a Kaiser window of a quarter
//! FFT needs to fall by 45 dB.
constexpr int transition = 11;

//! An adjacent channel may send in bursts, so the filter stays on for this many checks of
//! the spectrum. They are four FFT lengths apart, which makes about 70 ms on the default
//! grid.
constexpr int looks_to_hold = 256;

//! In subcarriers: the data band plus the largest CFO. The tracking pilots may fall
//! beyond it, and tolerate some attenuation.
int passband_edge(const frame_layout& layout)
{
    return -layout.data_frequencies().front() + preamble_match::max_offset;
}

//! A windowed sinc. It has no taps for a grid whose guard band is too narrow.
std::vector<float> low_pass(const link_config& config, const frame_layout& layout)
{
    if (passband_edge(layout) + 2 * transition > config.fft_size() / 2) {
        return {};
    }
    const int half = config.fft_size() / 8;
    const double width = (2.0 * passband_edge(layout) + transition) / config.fft_size();
    // By Kaiser's formula, β = 4.2 gives a stopband attenuation of about 47 dB.
    std::vector<float> taps = fft::window::kaiser(2 * half + 1, 4.2);
    for (int t = -half; t <= half; ++t) {
        taps[half + t] *= float(t == 0 ? width : std::sin(M_PI * width * t) / (M_PI * t));
    }
    return taps;
}

} // namespace

channel_filter::channel_filter(const link_config& config, const frame_layout& layout)
    : d_antennas(config.rx_antennas()),
      d_interval(size_t{ 4 } * config.fft_size()),
      d_taps(low_pass(config, layout)),
      d_window(fft::window::hann(config.fft_size() / 4)),
      d_band_bins(passband_edge(layout) / 4 + 1),
      d_fft(config.fft_size() / 4),
      d_windowed(d_window.size(), d_antennas),
      d_spectrum(d_windowed)
{
    restart();
}

void channel_filter::restart()
{
    d_recent.keep(0);
    std::fill_n(
        d_recent.extend(d_taps.size() * d_antennas), d_taps.size() * d_antennas, 0);
    d_until_look = d_window.size();
    d_looks_left = 0;
}

signal_view channel_filter::last_items(size_t count)
{
    return { d_recent.end() - count * d_antennas, count, d_antennas };
}

void channel_filter::push(const_signal_view samples, sample_queue& out)
{
    if (d_taps.empty()) {
        out.add(samples.values());
        return;
    }
    for (size_t first = 0; first < samples.items();) {
        const size_t count = std::min(samples.items() - first, d_until_look);
        take(samples.slice(first, count), out);
        first += count;
        if ((d_until_look -= count) == 0) {
            d_until_look = d_interval;
            d_looks_left =
                hears_a_neighbour() ? looks_to_hold : std::max(0, d_looks_left - 1);
        }
    }
}

void channel_filter::take(const_signal_view samples, sample_queue& out)
{
    if (d_looks_left > 0) {
        d_recent.add(samples.values());
        d_held += samples.items();
        release(d_held - std::min(d_held, d_taps.size() / 2), out);
    } else {
        flush(out);
        out.add(samples.values());
        const size_t kept = std::min(samples.items(), d_taps.size());
        d_recent.add(samples.slice(samples.items() - kept, kept).values());
    }
    d_recent.keep(d_taps.size() * d_antennas);
}

//! Filters the first \p count of the items that are held.
void channel_filter::release(size_t count, sample_queue& out)
{
    filter_values(last_items(d_held + d_taps.size() / 2),
                  d_taps,
                  { out.extend(count * d_antennas), count, d_antennas });
    d_held -= count;
}

void channel_filter::flush(sample_queue& out)
{
    out.add(last_items(std::exchange(d_held, 0)).values());
}

//! Whether the guard band has over twice the power density of the band. A weaker adjacent
//! channel leaks less than −30 dB into it.
bool channel_filter::hears_a_neighbour()
{
    const size_t size = d_window.size();
    const signal_view recent = last_items(size);
    for (size_t i = 0; i < size; ++i) {
        for (int antenna = 0; antenna < d_antennas; ++antenna) {
            d_windowed.view()(i, antenna) = d_window[i] * recent(i, antenna);
        }
    }
    d_fft.forward(d_windowed, d_spectrum);
    const size_t guard_bins = size - 2 * d_band_bins - 1;
    const double outside =
        energy_of(d_spectrum.view().slice(d_band_bins + 1, guard_bins).values());
    const double inside = energy_of(d_spectrum.view().values()) - outside;
    const auto bins = double(guard_bins * d_antennas);
    // The second term is an empirical margin for the variance of an estimate from few
    // bins.
    return outside / double(guard_bins) >
           (2 + 40 / bins) * inside / double(size - guard_bins);
}

} // namespace gr::gsfim::core
