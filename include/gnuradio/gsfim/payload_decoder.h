// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PAYLOAD_DECODER_H
#define INCLUDED_GSFIM_PAYLOAD_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/link_config.h>
#include <gnuradio/gsfim/packet_counts.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Decodes a demapper's frames into packets, in a receiver made of single blocks.
 *
 *     synchronizer → estimator → deinterleaver → demapper → payload_decoder
 *
 * - Input: the demapper's log-likelihood ratios (LLRs) if \p soft, and otherwise its
 *   bytes. A frame begins at a `frame_info` tag, and what follows its last bit is
 *   skipped.
 * - Message outputs `packets` and `measurement`, and the optional output: those of a
 *   frame_decoder, without `evm` and `passes`.
 */
class GSFIM_API payload_decoder : virtual public block
{
public:
    using sptr = std::shared_ptr<payload_decoder>;

    //! \p custom_code and \p stop_at_end are as in decoder_settings. The estimator's tag
    //! names the user. \throws std::invalid_argument
    static sptr make(const link_config& config,
                     bool soft = true,
                     channel_code::sptr custom_code = nullptr,
                     bool stop_at_end = false);

    virtual packet_counts counts() const = 0;
    //! How many payloads had a code that this block cannot decode.
    virtual uint64_t undecodable_frames() const = 0;
    //! The latest `measurement`, or an empty dictionary.
    virtual pmt::pmt_t last_measurement() const = 0;
};

} // namespace gr::gsfim

#endif
