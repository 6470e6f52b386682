// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SCHEDULER_H
#define INCLUDED_GSFIM_SCHEDULER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <gnuradio/gsfim/framer_counts.h>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief Plans each frame and codes its bytes, for a transmitter made of single blocks.
 *
 *     scheduler → mapper → rotator → interleaver → pilot_inserter → precoder
 *               → frame_assembler → ofdm_modulator
 *
 * That chain, with the four blocks after this one once for each user, gives the samples
 * and the tags of a framer. Blocks of your own may stand anywhere in it, if they keep the
 * number of items and pass the tags on.
 *
 * - Inputs and the message inputs `report` and `radio`: as the framer's.
 * - Outputs: each user's coded bits, packed. Each frame begins with a new byte. A user
 * with nothing in a frame gets zeros, which the pilot inserter drops.
 * - Output tag `frame_plan`, on each frame's first item: a dictionary with `frame`,
 * `time`, `user`, `bytes`, `order` and `symbols`, the frame's OFDM symbols on this
 * stream. Its other keys are for the chain's own blocks.
 *
 * Buffers would age the channel state information (CSI). So it plans a frame only when
 * the modulator has sent the last but one.
 */
class GSFIM_API scheduler : virtual public block
{
public:
    using sptr = std::shared_ptr<scheduler>;

    //! \throws std::invalid_argument
    static sptr make(const link_config& config, const frame_settings& settings = {});

    //! As framer::set_time(). The chain's own delay must fit in half of \p lead.
    virtual void set_time(double radio_time,
                          double lead = 0.05,
                          double max_lead = 0,
                          double speed = 1) = 0;

    //! The clipped values are those that the chain's modulator has counted.
    virtual framer_counts counts() const = 0;

    //! Why the block ended the stream early, such as a custom precoder that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
