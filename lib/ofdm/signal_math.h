// SPDX-License-Identifier: GPL-3.0-or-later

// Sums and products over whole signals, most through VOLK. Outputs may be inputs too.

#ifndef INCLUDED_GSFIM_OFDM_SIGNAL_MATH_H
#define INCLUDED_GSFIM_OFDM_SIGNAL_MATH_H

#include <gnuradio/gsfim/core/views.h>
#include <volk/volk.h>
#include <volk/volk_version.h>
#include <algorithm>
#include <complex>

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

inline void write_zeros(signal_view signal)
{
    std::fill(signal.values().begin(), signal.values().end(), sample{});
}

inline void multiply_values(const_signal_view a, const_signal_view b, signal_view out)
{
    volk_32fc_x2_multiply_32fc(out.item(0), a.item(0), b.item(0), out.values().size());
}

inline void scale_values(signal_view signal, sample factor)
{
#if VOLK_VERSION_MAJOR * 100 + VOLK_VERSION_MINOR >= 301
    volk_32fc_s32fc_multiply2_32fc(
        signal.item(0), signal.item(0), &factor, signal.values().size());
#else
    volk_32fc_s32fc_multiply_32fc(
        signal.item(0), signal.item(0), factor, signal.values().size());
#endif
}

inline void subtract_values(const_signal_view a, const_signal_view b, signal_view out)
{
    volk_32f_x2_subtract_32f(reinterpret_cast<float*>(out.item(0)),
                             reinterpret_cast<const float*>(a.item(0)),
                             reinterpret_cast<const float*>(b.item(0)),
                             2 * out.values().size());
}

//! Each item's energy over its antennas.
inline void item_energies(const_signal_view signal, span<float> energies)
{
    for (size_t i = 0; i < signal.items(); ++i) {
        float real = 0;
        float imag = 0;
        for (const sample value : signal.slice(i, 1).values()) {
            real += value.real() * value.real();
            imag += value.imag() * value.imag();
        }
        energies[i] = real + imag;
    }
}

//! Writes each antenna's mean to every item of \p means.
inline void write_means(const_signal_view signal, signal_view means)
{
    for (int antenna = 0; antenna < signal.antennas(); ++antenna) {
        sample sums[2] = {}; // two, so that an addition need not wait for the last
        for (size_t i = 0; i + 1 < signal.items(); i += 2) {
            sums[0] += signal(i, antenna);
            sums[1] += signal(i + 1, antenna);
        }
        const size_t last = signal.items() - 1;
        means(0, antenna) =
            (sums[0] + sums[1] + (last % 2 == 0 ? signal(last, antenna) : 0)) /
            float(signal.items());
    }
    for (size_t done = 1; done < means.items(); done *= 2) {
        std::copy(means.item(0),
                  means.item(std::min(done, means.items() - done)),
                  means.item(done));
    }
}

} // namespace gr::gsfim::core

#endif
