// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_TESTING_WALKER_H
#define INCLUDED_GSFIM_TESTING_WALKER_H

#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "framing/channel_report.h"
#include "framing/orthogonal_pilots.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <cmath>
#include <complex>
#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

inline link_config walkers_link()
{
    link_parameters parameters = link_parameters::preset("radio-4tx");
    parameters.data_subcarriers = 96;
    return link_config(parameters);
}

//! A channel of unit power, and a receiver with a new phase and timing for each report.
struct walker {
    //! Each of \p shifts, in Hz, has a wave with random gains and a delay of its own.
    walker(std::vector<double> shifts, double noise_db, uint64_t seed = 1)
        : shifts(std::move(shifts)),
          noise(std::pow(10, noise_db / 10)),
          waves(random_stack({ int(this->shifts.size()), 2, 4 }, seed)),
          dice(seed)
    {
        scale_values(waves.view(),
                     float(std::sqrt(8 / energy_of(waves.view().values()))));
    }

    double uniform() { return double(dice()) / 4294967296.0; }

    matrix_stack at(double time) const
    {
        matrix_stack channel(report_shape(config));
        for (int wave = 0; wave < waves.subcarriers(); ++wave) {
            for (int k = 0; k < channel.subcarriers(); ++k) {
                const auto turn =
                    sample(phasor(shifts[wave] * time + (wave * 7 % 5) * k / 96.0));
                for (int entry = 0; entry < 8; ++entry) {
                    channel.matrix(k)[entry] += turn * waves.matrix(wave)[entry];
                }
            }
        }
        return channel;
    }

    channel_report report(double time, float gain = 1)
    {
        matrix_stack channel = at(time);
        random_draw(dice(), random_purpose::noise, 0)
            .add_gaussian(float(noise), channel.view().values());
        phase = uniform();
        delay = std::floor(21 * uniform()) - 10 + 50 * time;
        channel = as_heard(std::move(channel));
        scale_values(channel.view(), gain);
        // As after smoothing, the error is 6 dB less than that of plain least squares.
        const double plain = orthogonal_pilots::for_sounding(config).noise_gain();
        return { 0, 0, channel, float(4 * noise / plain * gain * gain) };
    }

    matrix_stack as_heard(matrix_stack channel) const
    {
        const std::vector<int> frequencies = subcarrier_frequencies(config);
        for (int k = 0; k < channel.subcarriers(); ++k) {
            scale_values(channel.view().slice(k, 1),
                         sample(phasor(phase - delay * frequencies[k] / 512)));
        }
        return channel;
    }

    //! The share of the channel that lies outside \p guess, subcarrier by subcarrier.
    double missed_by(const matrix_stack& guess, double time) const
    {
        const matrix_stack truth = at(time);
        double caught = 0;
        for (int k = 0; k < truth.subcarriers(); ++k) {
            const auto own = guess.view().slice(k, 1).values();
            caught += std::norm(inner_product(own, truth.view().slice(k, 1).values())) /
                      energy_of(own);
        }
        return 1 - caught / energy_of(truth.view().values());
    }

    link_config config = walkers_link();
    std::vector<double> shifts;
    double noise;
    matrix_stack waves;
    std::mt19937 dice;
    double phase = 0;
    double delay = 0; // in samples
};

//! Waves from all around, whose autocorrelation is J0.
inline std::vector<double> jakes_shifts(double doppler_hz)
{
    std::vector<double> shifts(40);
    for (size_t wave = 0; wave < shifts.size(); ++wave) {
        shifts[wave] = doppler_hz * std::cos(M_PI * (double(wave) + 0.5) / 40);
    }
    return shifts;
}

} // namespace gr::gsfim::core

#endif
