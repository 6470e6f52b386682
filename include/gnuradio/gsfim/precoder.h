// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODER_H
#define INCLUDED_GSFIM_PRECODER_H

#include <gnuradio/gsfim/simulated_channel.h>
#include <gnuradio/sync_block.h>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief The multi-user MIMO precoder: maps each user's virtual antennas to the transmit
 * antennas, so that users do not interfere with each other.
 *
 * The link chooses the method, which is block diagonalization by default. See
 * core::precoder_design.
 *
 * - Inputs: one per user, with a vector across its Ns virtual antennas for each data
 *   subcarrier. The block ends when the first of them does.
 * - Output: a vector across the Ntx transmit antennas for each data subcarrier.
 * - Output tag `frame`: the frame's number, from 0, on its first item.
 * - Message input `channel`: as set_channel(), with a complex vector, bare or in a
 *   protocol data unit (PDU), in the order `[subcarrier][receive antenna][transmit
 *   antenna]`, with all users' receive antennas. A PDU may give the noise power under the
 *   key `noise_power`. The stream does not wait for the design, which takes effect at the
 *   next frame after it is ready; of the messages that arrive meanwhile, the newest
 *   counts. One that arrives before the first item does apply to the first frame.
 *
 * Behind a scheduler, the tag `frame_plan` gives each frame's length and weights, and
 * takes the place of `frame`.
 *
 * Until it knows a channel, it sends virtual antenna i on transmit antenna i modulo Ntx.
 * It logs a warning that names each user whose channel has lost rank.
 */
class GSFIM_API precoder : virtual public sync_block
{
public:
    using sptr = std::shared_ptr<precoder>;

    /*!
     * \param config the link
     * \param ideal_channel gives each frame's weights, from perfect channel state
     * information (CSI); null to take updates instead
     */
    static sptr make(const link_config& config,
                     simulated_channel::sptr ideal_channel = nullptr);

    /*!
     * \brief Precodes for \p channel from the next frame on.
     *
     * The caller waits for the design, and the stream does not.
     *
     * \param channel H on the data subcarriers
     * \param noise_power N0 at each receive antenna, on the scale of \p channel. Only
     * `regularized` uses it, and is `bd` at 0.
     * \throws std::invalid_argument unless it is finite and shaped as
     * link_config::channel_shape(), or if the block was made with an `ideal_channel`.
     */
    virtual void set_channel(const core::matrix_stack& channel,
                             float noise_power = 0) = 0;

    //! How many `channel` messages were refused, and logged.
    virtual uint64_t dropped_updates() const = 0;

    //! Why the block ended the stream early, such as a custom precoder that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
