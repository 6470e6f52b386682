// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ADMM_STARTS_H
#define INCLUDED_GSFIM_DETECTION_ADMM_STARTS_H

#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/detector_settings.h>

namespace gr::gsfim::core {

//! ADMM's random starting points, one to an item. Every subblock gets the same ones, so
//! that a result does not depend on what was detected before it.
inline signal_buffer random_starts(const codebook& book,
                                   const detector_settings& settings)
{
    signal_buffer starts(*settings.starts - (settings.warm_start ? 1 : 0),
                         book.entries());
    random_draw(0, random_purpose::detector_starts, 0)
        .add_gaussian(1, starts.view().values());
    return starts;
}

} // namespace gr::gsfim::core

#endif
