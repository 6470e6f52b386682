// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_MODEL_H
#define INCLUDED_GSFIM_CHANNEL_MODEL_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <memory>
#include <optional>

namespace gr::gsfim {

/*!
 * \brief Simulates the radio channel: multipath fading, additive white Gaussian noise
 * (AWGN) and the receivers' RF impairments.
 *
 * - Input: a vector across the Ntx transmit antennas for each sample, from the start of a
 *   frame on. It is taken in whole OFDM symbols.
 * - Outputs: one per user, with a vector across its Nrx antennas for each sample. A delay
 *   or a sampling clock offset makes their lengths differ.
 *
 * No tags pass, as none would through the air.
 */
class GSFIM_API channel_model : virtual public block
{
public:
    using sptr = std::shared_ptr<channel_model>;

    /*!
     * \param channel what to simulate
     * \param frames the framer's settings, if the input comes from one. The noise then
     * scales with the framer's back-off, which keeps the signal-to-noise ratio, and
     * without a Doppler shift the channel is static.
     * \throws std::invalid_argument
     */
    static sptr make(simulated_channel::sptr channel,
                     const std::optional<frame_settings>& frames = {});
};

} // namespace gr::gsfim

#endif
