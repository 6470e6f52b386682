// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/frequency_shift.h"
#include "lanes/multiply.h"
#include <gnuradio/fft/window.h>
#include <gnuradio/gsfim/core/front_end.h>
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gsfim::core {
namespace {

constexpr int sinc_reach = 12; // input samples on either side of an output sample
// The polyphase interpolator's timing error is at most 1/2048 of a sample, which gives an
// error of −59 dB at the edge of a signal that fills 75% of the band.
constexpr int sinc_phases = 1024;

//! Item p holds the taps for an output that lies p/sinc_phases after an input sample.
const signal_buffer& sinc_table()
{
    static const signal_buffer table = [] {
        // By Kaiser's formula, β = 7.5 gives a stopband attenuation of about 77 dB.
        const auto window = fft::window::kaiser(2 * sinc_reach * sinc_phases + 1, 7.5);
        signal_buffer taps(sinc_phases, 2 * sinc_reach);
        for (int phase = 0; phase < sinc_phases; ++phase) {
            for (int tap = 0; tap < 2 * sinc_reach; ++tap) {
                const int place = (tap + 1) * sinc_phases - phase;
                const double x = M_PI * (double(place) / sinc_phases - sinc_reach);
                taps.view()(phase, tap) =
                    float(window[place] * (x == 0 ? 1 : std::sin(x) / x));
            }
        }
        return taps;
    }();
    return table;
}

} // namespace

front_end::front_end(const link_config& config,
                     const channel_settings& settings,
                     int user,
                     float amplitude)
    : d_antennas(config.rx_antennas()),
      d_delay(of_user(settings.delay, user)),
      d_step(1 / (1 + 1e-6 * of_user(settings.clock_ppm, user))),
      d_turns(of_user(settings.cfo_hz, user) / config.sample_rate() * d_step),
      d_dc(amplitude * float(of_user(settings.dc_offset, user))),
      d_interpolates(d_step != 1 || d_delay != std::floor(d_delay)),
      d_first_input(-int64_t(d_delay) - (d_interpolates ? sinc_reach : 0))
{
    d_input.resize(-d_first_input * d_antennas);
}

const_signal_view front_end::pass(const_signal_view in)
{
    if (!d_interpolates && d_delay == 0 && d_turns == 0 && d_dc == sample{}) {
        return in;
    }
    d_input.insert(d_input.end(), in.values().begin(), in.values().end());
    d_output.clear();
    if (d_interpolates) {
        interpolate();
    } else {
        std::swap(d_input, d_output);
    }
    const signal_view out(d_output.data(), d_output.size() / d_antennas, d_antennas);
    shift_and_offset(out);
    d_written += int64_t(out.items());
    return out;
}

void front_end::interpolate()
{
    // Where an output's first tap falls in d_input, in steps of the table.
    const auto place_of = [&](int64_t output) {
        const double time = double(d_written + output) * d_step - d_delay;
        constexpr double half_step = 0.5 / sinc_phases; // the place is never negative
        return int64_t((time + half_step - double(d_first_input + sinc_reach - 1)) *
                       sinc_phases);
    };
    const auto starts = int64_t(d_input.size()) / d_antennas - 2 * sinc_reach + 1;
    const size_t values = d_input.size();
    d_input.resize(values + matrix_padding);

    int64_t done = 0;
    for (int64_t place = 0; (place = place_of(done)) / sinc_phases < starts;) {
        // The taps change only every so many samples, and a run of those is one product.
        const int64_t first = place / sinc_phases;
        int run = 1;
        while (first + run < starts &&
               place_of(done + run) == place + run * sinc_phases) {
            ++run;
        }
        d_output.resize((done + run) * d_antennas);
        multiply({ &d_input[first * d_antennas],
                   run * d_antennas,
                   2 * sinc_reach,
                   d_antennas },
                 { sinc_table().view().item(place % sinc_phases), 0 },
                 { &d_output[done * d_antennas], 0 },
                 1);
        done += run;
    }
    const int64_t spent = std::max<int64_t>(0, place_of(done) / sinc_phases - 1);
    d_input.resize(values);
    d_input.erase(d_input.begin(), d_input.begin() + spent * d_antennas);
    d_first_input += spent;
}

void front_end::shift_and_offset(signal_view signal) const
{
    if (d_turns != 0) {
        shift_frequency(signal, signal, d_turns, d_turns * double(d_written));
    }
    if (d_dc != sample{}) {
        for (sample& value : signal.values()) {
            value += d_dc;
        }
    }
}

} // namespace gr::gsfim::core
