// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_TRANSMITTER_H
#define INCLUDED_GSFIM_TRANSMITTER_H

#include <gnuradio/gsfim/simulated_channel.h>
#include <gnuradio/hier_block2.h>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief The base station with ideal timing: a mapper, rotator and interleaver for each
 * user, the precoder and the OFDM modulator.
 *
 * - Inputs: each user's bytes. The block ends with the frame in which the first one does.
 * - Output: a vector across the Ntx transmit antennas for each sample, with the
 *   precoder's `frame` tags.
 * - Message input `channel`: the precoder's.
 */
class GSFIM_API transmitter : virtual public hier_block2
{
public:
    using sptr = std::shared_ptr<transmitter>;

    //! The arguments are those of precoder::make().
    static sptr make(const link_config& config,
                     simulated_channel::sptr ideal_channel = nullptr);

    //! See precoder::set_channel().
    virtual void set_channel(const core::matrix_stack& channel,
                             float noise_power = 0) = 0;

    //! Why the block ended the stream early, such as a custom precoder that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
