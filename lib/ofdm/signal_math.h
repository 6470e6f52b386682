// SPDX-License-Identifier: GPL-3.0-or-later

// Sums over signals, through VOLK.

#ifndef INCLUDED_GSFIM_OFDM_SIGNAL_MATH_H
#define INCLUDED_GSFIM_OFDM_SIGNAL_MATH_H

#include <gnuradio/gsfim/core/views.h>
#include <volk/volk.h>

namespace gr::gsfim::core {

//! Σ conj(a)·b
inline std::complex<double> inner_product(span<const sample> a, span<const sample> b)
{
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, b.data(), a.data(), a.size());
    return sum;
}

inline double energy_of(span<const sample> values)
{
    return inner_product(values, values).real();
}

inline double average_power(const_signal_view signal)
{
    return energy_of(signal.values()) / double(signal.values().size());
}

//! Each item's energy over its antennas.
inline void item_energies(const_signal_view signal, span<float> energies)
{
    std::fill(energies.begin(), energies.end(), 0);
    for (int antenna = 0; antenna < signal.antennas(); ++antenna) {
        for (size_t i = 0; i < signal.items(); ++i) {
            energies[i] += std::norm(signal(i, antenna));
        }
    }
}

//! Each antenna's mean.
inline void antenna_means(const_signal_view signal, span<sample> means)
{
    for (int antenna = 0; antenna < signal.antennas(); ++antenna) {
        sample sums[2] = {}; // two, so that an addition need not wait for the last
        for (size_t i = 0; i + 1 < signal.items(); i += 2) {
            sums[0] += signal(i, antenna);
            sums[1] += signal(i + 1, antenna);
        }
        const size_t last = signal.items() - 1;
        means[antenna] =
            (sums[0] + sums[1] + (last % 2 == 0 ? signal(last, antenna) : 0)) /
            float(signal.items());
    }
}

inline void
subtract_means(const_signal_view in, span<const sample> means, signal_view out)
{
    for (int antenna = 0; antenna < in.antennas(); ++antenna) {
        const sample mean = means[antenna];
        for (size_t i = 0; i < in.items(); ++i) {
            out(i, antenna) = in(i, antenna) - mean;
        }
    }
}

} // namespace gr::gsfim::core

#endif
