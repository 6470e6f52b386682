// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BASE_FREQUENCY_SHIFT_H
#define INCLUDED_GSFIM_BASE_FREQUENCY_SHIFT_H

#include "lanes/complex_math.h"
#include <gnuradio/gsfim/core/views.h>
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {

//! exp(2πj·turns). Throughout the library, a turn is one cycle of phase: 2π radians.
inline std::complex<double> phasor(double turns)
{
    return std::polar(1.0, 2 * M_PI * (turns - std::round(turns)));
}

//! Sets every antenna of item i to the phasor() of \p first_turns + i·\p turns_per_item.
inline void write_tone(signal_view out, double turns_per_item, double first_turns = 0)
{
    const std::complex<double> step = phasor(turns_per_item);
    std::complex<double> turn = phasor(first_turns);
    for (size_t i = 0; i < out.items(); ++i, turn = times(turn, step)) {
        std::fill_n(out.item(i), out.antennas(), sample(turn));
    }
}

//! Rotates the phase of item i by \p first_turns + i·\p turns_per_item. The views may be
//! the same.
inline void shift_frequency(const_signal_view in,
                            signal_view out,
                            double turns_per_item,
                            double first_turns = 0)
{
    const std::complex<double> step = phasor(turns_per_item);
    std::complex<double> turn = phasor(first_turns);
    for (size_t i = 0; i < in.items(); ++i, turn = times(turn, step)) {
        for (int antenna = 0; antenna < in.antennas(); ++antenna) {
            out(i, antenna) = times(in(i, antenna), sample(turn));
        }
    }
}

} // namespace gr::gsfim::core

#endif
