// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/orthogonal_pilots.h"
#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "base/transpose.h"
#include "framing/training.h"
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

std::vector<signal_buffer> orthogonal_pilots::sent() const
{
    std::vector<signal_buffer> all;
    for (int t = 0; t < symbols(); ++t) {
        const signal_view subcarriers = all.emplace_back(d_subcarriers, d_antennas);
        for (int antenna = 0; antenna < d_antennas; ++antenna) {
            const sample chip =
                d_amplitude * std::conj(d_conjugate_codes.view()(antenna, t));
            for (int k = 0; k < d_subcarriers; ++k) {
                subcarriers(k, antenna) = times(
                    chip,
                    times(symbol_phase(t, k), symbol_phase(symbols() + antenna, k)));
            }
        }
    }
    return all;
}

const_signal_view orthogonal_pilots::despread(const_signal_view received,
                                              matrix_stack& channel)
{
    // Each symbol is one column of a tall matrix, which the codes then multiply.
    const int rx = received.antennas();
    const size_t rows = size_t(d_subcarriers) * rx;
    if (d_conjugate_phases.empty()) {
        for (const sample phase : d_phases) {
            d_conjugate_phases.insert(d_conjugate_phases.end(), rx, std::conj(phase));
        }
        d_descrambled = matrix_stack({ 1, int(rows), symbols() });
        d_despread.resize(rows * symbols());
    }
    mix_values(
        received.values(), 0, d_conjugate_phases.data(), 1, d_descrambled.matrix(0));
    d_descrambled.multiply(d_conjugate_codes,
                           { d_despread.data(), size_t(symbols()), int(rows) });
    mix_values({ d_despread.data(), rows * d_antennas },
               0,
               &d_conjugate_phases[rows * symbols()],
               1 / (float(symbols()) * d_amplitude),
               d_despread.data());
    const const_signal_view despread(d_despread.data(), received.items(), rx);
    transpose_items(despread.slice(0, size_t(d_antennas) * d_subcarriers),
                    d_antennas,
                    channel.matrix(0));
    return despread.slice(d_antennas * d_subcarriers, d_subcarriers);
}

} // namespace gr::gsfim::core
