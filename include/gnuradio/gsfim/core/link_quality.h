// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_LINK_QUALITY_H
#define INCLUDED_GSFIM_CORE_LINK_QUALITY_H

#include <gnuradio/gsfim/link_config.h>
#include <string>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The link quality metric for link adaptation: an effective signal-to-noise ratio
 * (SNR) of an active entry, in dB.
 *
 * It interpolates between two SNRs. The first is the capacity-equivalent SNR, at which a
 * flat channel with equal singular values has this channel's capacity. The second is the
 * matched filter bound, which ignores the interference between entries. A joint detector
 * does better than the first suggests, so the metric lies a third of the way to the
 * second.
 *
 * \param config the link
 * \param channel the equivalent channel, in the order of the data subcarriers
 * \param noise_power N0, plus any multi-user interference and channel estimation error
 * \throws std::invalid_argument unless it has link_config::equivalent_channel_shape().
 */
GSFIM_API double link_quality_db(const link_config& config,
                                 const matrix_stack& channel,
                                 float noise_power);

//! A modulation and coding scheme (MCS).
struct mcs {
    int order;
    std::string code;
    int code_number; //!< channel_code::number()
    size_t bytes;    //!< in a full frame
    //! The link_quality_db() at which the iterative receiver loses about half of the
    //! frames.
    double threshold_db;
};

//! Every order from BPSK up that the link can take, with every built-in code, by rising
//! threshold. \throws std::invalid_argument if a frame holds no codeword.
GSFIM_API std::vector<mcs> mcs_table(const link_config& config);

} // namespace gr::gsfim::core

#endif
