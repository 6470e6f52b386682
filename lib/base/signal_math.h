// SPDX-License-Identifier: GPL-3.0-or-later

// Sums and products over whole signals, in SIMD. Outputs may be inputs too.

#ifndef INCLUDED_GSFIM_BASE_SIGNAL_MATH_H
#define INCLUDED_GSFIM_BASE_SIGNAL_MATH_H

#include <gnuradio/gsfim/core/views.h>
#include <volk/volk.h>
#include <volk/volk_version.h>
#include <algorithm>
#include <complex>
#include <vector>

namespace gr::gsfim::core {

//! Real and imaginary parts in turn.
inline span<float> floats_of(signal_view signal)
{
    return { reinterpret_cast<float*>(signal.item(0)), 2 * signal.values().size() };
}
inline span<const float> floats_of(const_signal_view signal)
{
    return { reinterpret_cast<const float*>(signal.item(0)), 2 * signal.values().size() };
}

//! Σ conj(a)·b
inline std::complex<double> inner_product(span<const sample> a, span<const sample> b)
{
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, b.data(), a.data(), a.size());
    return sum;
}

double energy_of(span<const sample> values);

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
    volk_32f_x2_subtract_32f(floats_of(out).data(),
                             floats_of(a).data(),
                             floats_of(b).data(),
                             floats_of(out).size());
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

//! Each antenna's mean power.
std::vector<float> antenna_powers(const_signal_view signal);

//! Writes each antenna's mean to every item of \p means.
void write_means(const_signal_view signal, signal_view means);

//! out = (in − \p offset)·\p factors·\p turn
void mix_values(span<const sample> in,
                sample offset,
                const sample* factors,
                sample turn,
                sample* out);

//! Limits the real and the imaginary parts to ±1, and counts those that were beyond.
size_t clip_values(signal_view signal);

//! out[i] = Σ taps[t]·in[i + t], on each antenna. \p in is longer by the taps less one.
void filter_values(const_signal_view in, span<const float> taps, signal_view out);

} // namespace gr::gsfim::core

#endif
