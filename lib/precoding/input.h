// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_INPUT_H
#define INCLUDED_GSFIM_PRECODING_INPUT_H

#include "base/checks.h"
#include "lanes/finite.h"
#include <cmath>

namespace gr::gsfim::core {

//! Refuses values that no precoder takes. Those of the channel may be in any order.
inline void require_usable(span<const sample> channel, float noise_power)
{
    if (!all_finite(channel)) {
        refuse("the channel holds a value that is NaN or infinite.");
    }
    if (!(noise_power >= 0 && std::isfinite(noise_power))) {
        refuse("the noise power must be finite, 0 or more, and not in dB; got {}.",
               noise_power);
    }
}

} // namespace gr::gsfim::core

#endif
