// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_LANES_FINITE_H
#define INCLUDED_GSFIM_LANES_FINITE_H

#include <gnuradio/gsfim/core/views.h>
#include <cfloat>
#include <cmath>

namespace gr::gsfim::core {

//! False if any value is NaN or infinite.
inline bool all_finite(span<const sample> values)
{
    int bad = 0; // no early exit, so that the loop vectorises
    for (const sample& value : values) {
        bad |= int(!(std::abs(value.real()) <= FLT_MAX)) |
               int(!(std::abs(value.imag()) <= FLT_MAX));
    }
    return bad == 0;
}

} // namespace gr::gsfim::core

#endif
