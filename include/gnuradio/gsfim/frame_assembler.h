// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAME_ASSEMBLER_H
#define INCLUDED_GSFIM_FRAME_ASSEMBLER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Adds the parts of a frame that are not precoded, in a scheduler's chain: the
 * preamble, the header, the sounding symbols and the tracking pilots.
 *
 * - Input: the precoder's, with the tag `frame_plan`.
 * - Output: the whole frame in the frequency domain, for the OFDM modulator. Each OFDM
 *   symbol has four items for tracking pilots below its data subcarriers, and four above.
 *   Only `frame_plan` passes.
 */
class GSFIM_API frame_assembler : virtual public block
{
public:
    using sptr = std::shared_ptr<frame_assembler>;

    //! \throws std::invalid_argument for an OFDM grid that cannot carry frames.
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
