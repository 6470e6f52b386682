// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/training.h"
#include "base/frequency_shift.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gr::gsfim::core {
namespace {

//! In cycles. A quadratic phase (chirp) across the array favours no direction.
double antenna_phase(int antenna, int antennas)
{
    return 0.5 * antenna * antenna / antennas;
}

} // namespace

std::vector<sample> known_phases(sequence purpose, int user, size_t count)
{
    constexpr sample quarter_turns[] = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } };
    std::vector<sample> phases;
    phases.reserve(count);
    for (const uint8_t turns : pseudo_random(purpose, user, count, 2)) {
        phases.push_back(quarter_turns[turns]);
    }
    return phases;
}

float broadcast_amplitude(const link_config& config)
{
    return float(
        std::sqrt(config.users() * config.transmit_energy() / config.tx_antennas()));
}

signal_buffer preamble_values(const link_config& config)
{
    const std::vector<int> frequencies = subcarrier_frequencies(config);
    const auto phases = known_phases(sequence::preamble, 0, frequencies.size());
    signal_buffer values(frame_layout::preamble_symbols * frequencies.size(), 1);
    for (int symbol = 0; symbol < frame_layout::preamble_symbols; ++symbol) {
        const double advance =
            double(symbol) * config.prefix_length() / config.fft_size();
        for (size_t k = 0; k < frequencies.size(); ++k) {
            if (frequencies[k] % 2 == 0) {
                values.view()(symbol * frequencies.size() + k, 0) =
                    phases[k] * sample(M_SQRT2 * phasor(frequencies[k] * advance));
            }
        }
    }
    return values;
}

matrix_stack broadcast_beam(const link_config& config)
{
    const std::vector<int> frequencies = subcarrier_frequencies(config);
    const int antennas = config.tx_antennas();
    // Delays that differ by this many samples differ in phase by one cycle across the
    // band.
    const double step = double(config.fft_size()) / config.data_subcarriers();
    const int delays =
        std::min({ antennas, 4, 1 + int(config.prefix_length() / step / 4) });
    const float amplitude = broadcast_amplitude(config);

    matrix_stack beam({ config.data_subcarriers(), antennas, 1 });
    for (int k = 0; k < beam.subcarriers(); ++k) {
        for (int antenna = 0; antenna < antennas; ++antenna) {
            const double delay = step * (antenna % delays - (delays - 1) / 2.0);
            beam(k, antenna, 0) =
                amplitude * sample(phasor(antenna_phase(antenna, antennas) -
                                          frequencies[k] * delay / config.fft_size()));
        }
    }
    return beam;
}

tracking_pilots::tracking_pilots(const link_config& config)
    : d_data(config.data_subcarriers()),
      d_phases(known_phases(sequence::tracking, 0, period * count)),
      d_beams(count, config.tx_antennas())
{
    for (int pilot = 0; pilot < count; ++pilot) {
        for (int antenna = 0; antenna < config.tx_antennas(); ++antenna) {
            const double turns =
                antenna_phase(antenna, config.tx_antennas()) + pilot * antenna / 4.0;
            d_beams.view()(pilot, antenna) =
                broadcast_amplitude(config) * sample(phasor(turns));
        }
    }
}

void tracking_pilots::write(int symbol, signal_view subcarriers) const
{
    for (int pilot = 0; pilot < count; ++pilot) {
        for (int antenna = 0; antenna < subcarriers.antennas(); ++antenna) {
            subcarriers(place(pilot), antenna) =
                times(phase(symbol, pilot), d_beams.view()(pilot, antenna));
        }
    }
}

} // namespace gr::gsfim::core
