// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_PLAN_H
#define INCLUDED_GSFIM_FRAMING_FRAME_PLAN_H

#include "framing/frame_header.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! All that was decided about a frame. What it points to is valid until the next is
//! planned.
struct frame_plan {
    frame_header header;
    std::vector<const uint8_t*> bytes; //!< where each user's begin
    const matrix_stack* weights;       //!< the precoder
    uint64_t design = 0;               //!< it changes whenever the weights do
    uint64_t number = 0;               //!< the header has only its lower bits
    double time = 0;                   //!< of its first sample, in seconds
};

} // namespace gr::gsfim::core

#endif
