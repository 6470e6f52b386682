// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_CHANNEL_ESTIMATOR_H
#define INCLUDED_GSFIM_RECEPTION_CHANNEL_ESTIMATOR_H

#include "framing/channel_report.h"
#include "framing/orthogonal_pilots.h"
#include "reception/frame_info.h"
#include "reception/frequency_smoother.h"

namespace gr::gsfim::core {

//! One user's payload symbols, with what a detector needs for them.
struct user_payload {
    const_signal_view symbols{ nullptr, 0, 1 }; //!< none if the frame has nothing for it
    matrix_stack channel;
    float noise_power = 0; //!< with other users' leakage, and the estimate's own error
};

//! Learns one user's channels from the sounding symbols and the precoded pilots.
class channel_estimator
{
public:
    //! \throws std::invalid_argument
    channel_estimator(const link_config& config, int user);

    const frame_layout& layout() const { return d_layout; }

    //! Takes a frame's body, and sets the SNR in \p info.
    void estimate(frame_info& info, const_signal_view body);

    //! Of the last frame, if it had a sounding.
    const channel_report& report() const { return d_report; }
    const user_payload& payload() const { return d_payload; }

private:
    link_config d_config;
    frame_layout d_layout;
    orthogonal_pilots d_sounding;
    orthogonal_pilots d_pilots;
    frequency_smoother d_sounding_smoother;
    frequency_smoother d_pilot_smoother;
    channel_report d_report;
    user_payload d_payload;
    double d_snr_db = 0;
};

} // namespace gr::gsfim::core

#endif
