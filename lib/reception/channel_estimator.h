// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_CHANNEL_ESTIMATOR_H
#define INCLUDED_GSFIM_RECEPTION_CHANNEL_ESTIMATOR_H

#include "framing/channel_report.h"
#include "framing/orthogonal_pilots.h"
#include "reception/frame_info.h"
#include "reception/frequency_smoother.h"
#include "reception/noise_map.h"
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! One user's payload symbols, with what a detector needs for them. Where antennas or
//! subcarriers differ in their noise, the symbols and the channel are weighted to whiten
//! it.
struct user_payload {
    const_signal_view symbols{ nullptr, 0, 1 }; //!< none if the frame has nothing for it
    matrix_stack channel;
    float noise_power = 0; //!< with multi-user interference and estimation error
};

//! Estimates one user's channel from the sounding symbols, and its equivalent channel
//! from the precoded pilots: least squares, and then a Wiener filter across subcarriers.
class channel_estimator
{
public:
    //! \throws std::invalid_argument
    channel_estimator(const link_config& config, int user);

    const frame_layout& layout() const { return d_layout; }

    //! Takes a frame's body, and sets the SNRs and the rank in \p info.
    void estimate(frame_info& info, const_signal_view body);

    //! Sets the decoder's feedback on packet errors, for the reports from now on.
    void take_fate(const packet_fate& fate) { d_report.rating.fate = fate; }

    //! Of the last frame, if it had a sounding.
    const channel_report& report() const { return d_report; }
    const user_payload& payload() const { return d_payload; }

private:
    //! Leaves \p channel whitened, and returns the variance of its errors.
    float learn(orthogonal_pilots& pilots,
                frequency_smoother& smoother,
                const_signal_view received,
                const frame_info& info,
                matrix_stack& channel);
    void rate_quality(const frame_header& header);
    void measure_snrs(const matrix_stack& channel, double energy);

    link_config d_config;
    frame_layout d_layout;
    orthogonal_pilots d_sounding;
    orthogonal_pilots d_pilots;
    frequency_smoother d_sounding_smoother;
    frequency_smoother d_pilot_smoother;
    noise_map d_noise;
    std::vector<sample> d_whitened;
    channel_report d_report;
    user_payload d_payload;
    double d_snr_db = 0;
    std::vector<float> d_antenna_snr_db;
    int d_rank = 0;
    std::optional<double> d_quality_db; // since the last report
};

} // namespace gr::gsfim::core

#endif
