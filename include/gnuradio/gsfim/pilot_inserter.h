// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PILOT_INSERTER_H
#define INCLUDED_GSFIM_PILOT_INSERTER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Puts a user's demodulation pilots before its payload, in a scheduler's chain.
 *
 * - Input: the interleaver's, with the tag `frame_plan`, which names the user.
 * - Output: Ns + 1 OFDM symbols of pilots and then the payload, for the precoder. It is
 *   zeros for a user with nothing in the frame. Only `frame_plan` passes.
 */
class GSFIM_API pilot_inserter : virtual public block
{
public:
    using sptr = std::shared_ptr<pilot_inserter>;

    //! \throws std::invalid_argument for an OFDM grid that cannot carry frames.
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
