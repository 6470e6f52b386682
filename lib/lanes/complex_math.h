// SPDX-License-Identifier: GPL-3.0-or-later

// For scalar inner loops. std::complex's own product also checks for infinities.

#ifndef INCLUDED_GSFIM_LANES_COMPLEX_MATH_H
#define INCLUDED_GSFIM_LANES_COMPLEX_MATH_H

#include <complex>
#include <cstddef>

namespace gr::gsfim::core {

template <typename T>
std::complex<T> times(std::complex<T> a, std::complex<T> b)
{
    return { a.real() * b.real() - a.imag() * b.imag(),
             a.real() * b.imag() + a.imag() * b.real() };
}

//! y ← y − a·x
template <typename T>
void subtract_multiple(std::complex<T>* y,
                       std::complex<T> a,
                       const std::complex<T>* x,
                       std::ptrdiff_t count)
{
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        y[i] -= times(a, x[i]);
    }
}

} // namespace gr::gsfim::core

#endif
