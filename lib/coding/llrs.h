// SPDX-License-Identifier: GPL-3.0-or-later

// Whole arrays of LLRs, ln(P(1)/P(0)).

#ifndef INCLUDED_GSFIM_CODING_LLRS_H
#define INCLUDED_GSFIM_CODING_LLRS_H

#include <gnuradio/gsfim/core/views.h>
#include <algorithm>
#include <cstdint>

namespace gr::gsfim::core {

inline void decide_bits(span<const float> llrs, span<uint8_t> bits)
{
    std::transform(
        llrs.begin(), llrs.end(), bits.begin(), [](float llr) { return llr > 0; });
}

//! Clips to ±\p limit. NaN becomes 0.
void limit_llrs(span<float> llrs, float limit);

//! Σ |LLR|
double summed_sizes(span<const float> llrs);

//! How many hard decisions are wrong on average, if the LLRs are calibrated.
double expected_errors(span<const float> llrs);

} // namespace gr::gsfim::core

#endif
