// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_FRAME_INFO_H
#define INCLUDED_GSFIM_RECEPTION_FRAME_INFO_H

#include "framing/frame_header.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! A received frame's header, and what was measured on it.
struct frame_info {
    frame_header header;
    uint64_t sample = 0; //!< where its preamble began
    double cfo_hz = 0;
    double clock_ppm = 0;
    double level_dbfs = 0; //!< of its preamble, per antenna
    double snr_db = 0;     //!< from the estimator

    std::vector<float> antenna_dbfs{};   //!< level_dbfs on each antenna
    std::vector<float> antenna_snr_db{}; //!< from the estimator, as is the next
    int rank = 0; //!< of the last sounding's channel, or 0 with none

    //! Empty, or what the silence before it held: see noise_map::interference().
    std::vector<float> interference{};
};

} // namespace gr::gsfim::core

#endif
