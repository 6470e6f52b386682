// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_MODEL_H
#define INCLUDED_GSFIM_CHANNEL_MODEL_H

#include <gnuradio/gsfim/simulated_channel.h>
#include <gnuradio/sync_block.h>

namespace gr::gsfim {

/*!
 * \brief Passes samples through a simulated channel's fading, and adds its noise.
 *
 * - Input: a vector across the Ntx transmit antennas for each sample, from the start of a
 *   frame on.
 * - Outputs: one per user, with a vector across its Nrx antennas for each sample.
 *
 * The fading changes at each frame's start. No tags pass, as none would through the air.
 */
class GSFIM_API channel_model : virtual public sync_block
{
public:
    using sptr = std::shared_ptr<channel_model>;
    static sptr make(simulated_channel::sptr channel);
};

} // namespace gr::gsfim

#endif
