// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_MAPPING_HARD_LLRS_H
#define INCLUDED_GSFIM_MAPPING_HARD_LLRS_H

#include <gnuradio/gsfim/core/views.h>
#include <algorithm>
#include <cstdint>

namespace gr::gsfim::core {

//! What a decoder gets from a detector with no soft output.
inline void hard_llrs(span<const uint8_t> bits, span<float> llrs)
{
    std::transform(bits.begin(), bits.end(), llrs.begin(), [](uint8_t bit) {
        return bit != 0 ? 3.0F : -3.0F; // ln(0.95/0.05): as if one in twenty were wrong
    });
}

} // namespace gr::gsfim::core

#endif
