// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_CHANNEL_REPORT_H
#define INCLUDED_GSFIM_FRAMING_CHANNEL_REPORT_H

#include "adaptation/link_adapter.h"
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <optional>

namespace gr::gsfim::core {

//! What a report holds for link adaptation.
struct link_rating {
    int header_version = 1; //!< the latest that the user can read
    //! The worst link_quality_db() since its last report.
    std::optional<double> quality_db{};
    std::optional<packet_fate> fate{}; //!< with the frame's number as the header has it
};

//! The channel state information (CSI) that a user feeds back after a sounding.
struct channel_report {
    int user = 0;
    uint32_t frame = 0;   //!< the sounding's number
    matrix_stack channel; //!< its rows of H, with its own gain, phase and timing
    float noise_power = 0;
    link_rating rating{};
};

inline stack_shape report_shape(const link_config& config)
{
    return { config.data_subcarriers(), config.rx_antennas(), config.tx_antennas() };
}

} // namespace gr::gsfim::core

#endif
