// SPDX-License-Identifier: GPL-3.0-or-later

#include "analogue.h"
#include "base/frequency_shift.h"
#include "lanes/complex_math.h"
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>

namespace gr::gsfim::simulated_usrp {
namespace {

using core::sample;
using core::times;

// Assumed: a PLL with a loop bandwidth of 20 kHz, and a drift over about a second.
constexpr double phase_noise_seconds = 1 / (2 * M_PI * 20e3);
constexpr double phase_wander_seconds = 1;
constexpr size_t phase_hold = 16; // samples; a quarter of the first at 7.68 Msample/s
constexpr int filter_reach = 24;  // taps on either side of the middle one

//! A windowed FIR filter for a real response of cycles per sample. A flat response gets
//! one tap, so the usual settings cost no filtering.
std::vector<sample> design(const std::function<double(double)>& response, int reach)
{
    constexpr int points = 512;
    const auto frequency = [](int point) { return (point + 0.5) / points - 0.5; };
    std::vector<double> values(points);
    for (int point = 0; point < points; ++point) {
        values[point] = response(frequency(point));
    }
    const double most = *std::max_element(values.begin(), values.end());
    if (*std::min_element(values.begin(), values.end()) >= 0.998 * most) {
        reach = 0;
    }
    std::vector<sample> taps;
    for (int tap = -reach; tap <= reach; ++tap) {
        std::complex<double> sum;
        for (int point = 0; point < points; ++point) {
            sum += values[point] * core::phasor(frequency(point) * tap);
        }
        const double hann = 0.5 + 0.5 * std::cos(M_PI * tap / (reach + 1));
        taps.emplace_back(sum * (hann / points));
    }
    return taps;
}

} // namespace

size_t convert(core::signal_view signal, int bits)
{
    const auto steps = float(1 << (bits - 1));
    // A float of this size has no fraction, so adding it rounds, in a loop that
    // vectorizes.
    constexpr float rounder = 0x1.8p23F;
    int clipped = 0;
    for (float& part : core::span<float>(reinterpret_cast<float*>(signal.item(0)),
                                         2 * signal.values().size())) {
        clipped += int(std::abs(part) > 1);
        const float whole = (part * steps + rounder) - rounder;
        part = std::min(steps - 1, std::max(-steps, whole)) * (1 / steps);
    }
    return clipped;
}

synthesizer::synthesizer(const stream_setup& setup, size_t number)
    : d_seed(setup.seed(1 + number)),
      d_jitter{ setup.owner->kind.phase_noise_deg * M_PI / 180, phase_noise_seconds },
      d_wander{ setup.owner->kind.phase_wander_deg * M_PI / 180, phase_wander_seconds }
{
    if (number > 0 && setup.owner->args.cast("aligned_los", 0) == 0) {
        d_offset = std::arg(draw());
    }
}

sample synthesizer::draw()
{
    if (d_drawn.empty()) {
        d_drawn.resize(256);
        core::random_draw(d_seed, core::random_purpose::noise, d_batches++)
            .add_gaussian(2, d_drawn);
    }
    const sample value = d_drawn.back();
    d_drawn.pop_back();
    return value;
}

void synthesizer::process::set_step(double step)
{
    kept = std::exp(-step / seconds);
    fresh = rms * std::sqrt(1 - kept * kept);
}

sample synthesizer::phasor_at(double time)
{
    const double step = std::max(0.0, time - d_time);
    d_time = time;
    if (std::abs(step - d_step) > 1e-9) {
        d_step = step;
        d_jitter.set_step(step);
        d_wander.set_step(step);
    }
    const sample normals = draw();
    return std::polar(1.0F,
                      float(d_offset + d_jitter.advance(normals.real()) +
                            d_wander.advance(normals.imag())));
}

analogue::analogue(const stream_setup& setup)
    : d_channels(setup.channels()),
      d_rate(setup.tuned.rate),
      d_lo_turns(setup.lo_offset / d_rate),
      d_delay(setup.way().delay),
      d_leakage(std::abs(d_lo_turns) < 0.5 ? amplitude_of(setup.way().leakage_dbfs) : 0)
{
    // The magnitude of a Butterworth filter of the third order, as in an AD9361.
    const double corner = setup.way().corner * setup.bandwidth / 2 / d_rate;
    const auto passed = [&](double turns) {
        return 1 / std::sqrt(1 + std::pow((turns - d_lo_turns) / corner, 6));
    };
    const auto mirrored = [&](double turns) {
        const bool is_in_band = std::abs(2 * d_lo_turns - turns) < 0.5;
        return is_in_band ? amplitude_of(setup.way().image_dbc) * passed(turns) : 0;
    };
    d_taps = design(passed, std::min(d_delay, filter_reach));
    d_image_taps = design(mirrored, std::min(d_delay, filter_reach));

    for (const size_t front_end : setup.front_ends) {
        d_synthesizer_of.push_back(front_end /
                                   setup.owner->kind.channels_per_synthesizer);
        while (d_synthesizers.size() <= d_synthesizer_of.back()) {
            d_synthesizers.emplace_back(setup, d_synthesizers.size());
        }
    }
    d_phasors.resize(d_synthesizers.size());
    clear();
}

void analogue::clear() { d_line.assign(size_t(2) * d_delay * d_channels, sample{}); }

void analogue::pass(int64_t first, core::signal_view signal)
{
    const core::span<sample> values = signal.values();
    d_line.insert(d_line.end(), values.begin(), values.end());
    d_image.resize(values.size());
    filter(d_taps, values);
    filter(d_image_taps, d_image);
    d_line.erase(d_line.begin(), d_line.begin() + ptrdiff_t(values.size()));
    mix(first, signal);
}

void analogue::filter(const std::vector<sample>& taps, core::span<sample> out) const
{
    std::fill(out.begin(), out.end(), sample{});
    const size_t newest = d_delay + taps.size() / 2;
    for (size_t tap = 0; tap < taps.size(); ++tap) {
        core::subtract_multiple(out.data(),
                                -taps[tap],
                                d_line.data() + (newest - tap) * d_channels,
                                ptrdiff_t(out.size()));
    }
}

void analogue::mix(int64_t first, core::signal_view signal)
{
    const core::const_signal_view image(d_image.data(), signal.items(), d_channels);
    const std::complex<double> step = core::phasor(d_lo_turns);
    std::complex<double> lo = core::phasor(d_lo_turns * double(first));
    for (size_t i = 0; i < signal.items(); ++i, lo = times(lo, step)) {
        if (i % phase_hold == 0) {
            for (size_t k = 0; k < d_phasors.size(); ++k) {
                d_phasors[k] =
                    d_synthesizers[k].phasor_at(double(first + int64_t(i)) / d_rate);
            }
        }
        const sample leakage = d_leakage * sample(lo);
        const auto mirror = sample(times(lo, lo));
        for (int channel = 0; channel < d_channels; ++channel) {
            sample& value = signal(i, channel);
            value = times(value + leakage + times(std::conj(image(i, channel)), mirror),
                          d_phasors[d_synthesizer_of[channel]]);
        }
    }
}

} // namespace gr::gsfim::simulated_usrp
