// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FEC_DECODER_H
#define INCLUDED_GSFIM_FEC_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief The forward error correction (FEC) decoder: the inverse of fec_encoder.
 *
 * - Input: the demapper's log-likelihood ratios (LLRs) if \p soft, and otherwise its
 *   bytes.
 * - Output: bytes.
 */
class GSFIM_API fec_decoder : virtual public block
{
public:
    using sptr = std::shared_ptr<fec_decoder>;

    //! \throws std::invalid_argument if a frame cannot hold a codeword.
    static sptr
    make(const link_config& config, const channel_code::sptr& code, bool soft = true);
};

} // namespace gr::gsfim

#endif
