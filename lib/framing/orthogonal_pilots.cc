// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/orthogonal_pilots.h"
#include "framing/training.h"
#include "ofdm/frequency_shift.h"
#include "ofdm/signal_math.h"
#include <cmath>
#include <complex>

namespace gr::gsfim::core {

orthogonal_pilots orthogonal_pilots::for_sounding(const link_config& config)
{
    return { config.data_subcarriers(),
             config.tx_antennas(),
             broadcast_amplitude(config),
             sequence::sounding,
             0 };
}

orthogonal_pilots orthogonal_pilots::for_user(const link_config& config, int user)
{
    return { config.data_subcarriers(),
             config.virtual_antennas(),
             float(std::sqrt(config.codebook().entry_power())),
             sequence::pilots,
             user };
}

orthogonal_pilots::orthogonal_pilots(
    int subcarriers, int antennas, float amplitude, sequence purpose, int user)
    : d_subcarriers(subcarriers),
      d_antennas(antennas),
      d_amplitude(amplitude),
      d_phases(known_phases(purpose, user, size_t(subcarriers) * (symbols() + antennas))),
      d_conjugate_codes(symbols(), symbols())
{
    for (int code = 0; code < symbols(); ++code) {
        for (int symbol = 0; symbol < symbols(); ++symbol) {
            d_conjugate_codes.view()(code, symbol) =
                sample(phasor(-double(code * symbol) / symbols()));
        }
    }
}

void orthogonal_pilots::write(int symbol, signal_view subcarriers) const
{
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        const sample chip =
            d_amplitude * std::conj(d_conjugate_codes.view()(antenna, symbol));
        for (int k = 0; k < d_subcarriers; ++k) {
            subcarriers(k, antenna) =
                times(chip, times(symbol_phase(symbol, k), antenna_phase(antenna, k)));
        }
    }
}

float orthogonal_pilots::despread(const_signal_view received, matrix_stack& channel)
{
    // Each symbol is one column of a tall matrix, which the codes then multiply.
    const int rx = received.antennas();
    if (const stack_shape tall{ 1, d_subcarriers * rx, symbols() };
        !(d_descrambled.shape() == tall)) {
        d_descrambled = matrix_stack(tall);
        d_despread.resize(tall.size());
    }
    sample* descrambled = d_descrambled.matrix(0);
    for (size_t i = 0; i < received.items(); ++i) {
        for (int r = 0; r < rx; ++r) {
            *descrambled++ = times(received(i, r), std::conj(d_phases[i]));
        }
    }
    d_descrambled.multiply(d_conjugate_codes,
                           { d_despread.data(), size_t(symbols()), d_subcarriers * rx });

    const const_signal_view despread(d_despread.data(), received.items(), rx);
    const float scale = 1 / (float(symbols()) * d_amplitude);
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        for (int k = 0; k < d_subcarriers; ++k) {
            const sample factor = scale * std::conj(antenna_phase(antenna, k));
            for (int r = 0; r < rx; ++r) {
                channel(k, r, antenna) =
                    times(despread(antenna * d_subcarriers + k, r), factor);
            }
        }
    }
    const auto unused = despread.slice(d_antennas * d_subcarriers, d_subcarriers);
    return float(average_power(unused) / symbols());
}

} // namespace gr::gsfim::core
