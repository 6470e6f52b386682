// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_PLAN_H
#define INCLUDED_GSFIM_FRAMING_FRAME_PLAN_H

#include "framing/frame_header.h"
#include <gnuradio/gsfim/frame_settings.h>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! The OFDM symbols of silence around a frame.
struct frame_padding {
    int before = 0;
    int after = 0;
    bool is_all = false; //!< there is no frame between them

    int around(int frame_symbols) const
    {
        return before + (is_all ? 0 : frame_symbols) + after;
    }
};

inline frame_padding padding_for(const link_config& config,
                                 const frame_settings& settings)
{
    const double symbols =
        settings.burst_padding * config.sample_rate() / config.samples_per_symbol();
    return { int(std::ceil(symbols)), int(symbols > 0) };
}

//! All that was decided about a frame. What it points to is valid until the next is
//! planned.
struct frame_plan {
    frame_header header;
    std::vector<const uint8_t*> bytes; //!< where each user's begin
    const matrix_stack* weights;       //!< the precoder
    uint64_t design = 0;               //!< it changes whenever the weights do
    uint64_t number = 0;               //!< the header has only its lower bits
    double time = 0;                   //!< of its first sample, in seconds
    frame_padding padding{};
};

} // namespace gr::gsfim::core

#endif
