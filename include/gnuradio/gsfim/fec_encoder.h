// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FEC_ENCODER_H
#define INCLUDED_GSFIM_FEC_ENCODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Forward error correction (FEC): encodes, interleaves and scrambles bytes for the
 * mapper.
 *
 * This is for links with ideal timing. Over the air the framer does the same work.
 *
 * - Input: bytes. When they end, the last block is padded with zeros.
 * - Output: bytes. A block has the bits of one frame.
 */
class GSFIM_API fec_encoder : virtual public block
{
public:
    using sptr = std::shared_ptr<fec_encoder>;

    //! \throws std::invalid_argument if a frame cannot hold a codeword.
    static sptr make(const link_config& config, const channel_code::sptr& code);
};

} // namespace gr::gsfim

#endif
