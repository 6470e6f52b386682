// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DEMAPPER_H
#define INCLUDED_GSFIM_DEMAPPER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief Detects one user's subblocks, with any of the detectors.
 *
 * - Input: subblocks as the deinterleaver gives them, across the Nrx receive antennas.
 * - Output 0: bytes, filled most significant bit first.
 * - Output 1, optional: a float for each bit, its log-likelihood ratio (LLR)
 *   ln(P(1)/P(0)). It needs a detector with a soft output. As in gr-fec, a positive LLR
 *   means a 1.
 * - Message output `constellation`: a protocol data unit (PDU) of complex floats, with a
 *   soft estimate of each active entry of one OFDM symbol. It comes at most ten times a
 *   second.
 * - Message output `activity`: a PDU of floats for the same symbol, with 1 for an active
 *   entry and otherwise 0, in the order `[virtual antenna][position in the subblocks]`.
 * - Input tag `channel`: as set_channel(), with a complex vector in the order
 *   `[data subcarrier][receive antenna][virtual antenna]`.
 * - Input tag `noise_power`: the noise power N0, as a number.
 *
 * A tag holds from the start of the OFDM symbol that it is in. Until the block knows a
 * channel, it takes the identity and a noise power of 0.01.
 *
 * Behind an estimator, the tag `frame_info` gives each frame's length and constellation.
 * Each frame is then padded to whole bytes, and that tag passes. No other tags do.
 */
class GSFIM_API demapper : virtual public block
{
public:
    using sptr = std::shared_ptr<demapper>;

    /*!
     * \param config the link
     * \param detector the algorithm and its settings
     * \param ideal_channel gives perfect channel state information (CSI) and the noise
     * power for each frame; null to take them from tags or set_channel() instead
     * \param user this user's index in \p ideal_channel, from 0
     * \throws std::invalid_argument
     */
    static sptr make(const link_config& config,
                     const detector_settings& detector = {},
                     simulated_channel::sptr ideal_channel = nullptr,
                     int user = 0);

    //! Takes effect at the next OFDM symbol. \throws std::invalid_argument
    virtual void set_detector(const detector_settings& detector) = 0;

    /*!
     * \brief Takes effect at the next OFDM symbol.
     * \param channel the equivalent channel, in the order of the data subcarriers
     * \param noise_power N0 per receive antenna
     * \throws std::invalid_argument unless it is shaped as
     * link_config::equivalent_channel_shape(), or if the block was made with an
     * `ideal_channel`.
     */
    virtual void set_channel(const core::matrix_stack& channel, float noise_power) = 0;

    //! How many subblocks' sphere searches have stopped at the node budget.
    virtual uint64_t budget_hits() const = 0;

    //! How many tags were refused, and logged.
    virtual uint64_t dropped_updates() const = 0;

    //! Why the block ended the stream early, such as a custom detector that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
