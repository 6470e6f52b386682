// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ITERATIVE_DECODER_H
#define INCLUDED_GSFIM_ITERATIVE_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/decoder_settings.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief Iterative detection and decoding (turbo equalisation), with perfect channel
 * state information (CSI).
 *
 * GNU Radio has no stream loops, so this block takes the place of both the demapper and
 * the fec_decoder.
 *
 * - Input: the deinterleaver's, whole frames of vectors across the receive antennas.
 * - Output: the bytes that the fec_encoder was given, a block for each frame.
 * - Message outputs `constellation` and `activity`: as the demapper's.
 */
class GSFIM_API iterative_decoder : virtual public block
{
public:
    using sptr = std::shared_ptr<iterative_decoder>;

    //! With another \p detector, or a code from gr-fec, it detects and decodes once.
    //! \throws std::invalid_argument
    static sptr make(const link_config& config,
                     const channel_code::sptr& code,
                     simulated_channel::sptr ideal_channel,
                     int user = 0,
                     const detector_settings& detector = decoder_settings().detector);

    //! Takes effect at the next frame. \throws std::invalid_argument
    virtual void set_detector(const detector_settings& detector) = 0;

    //! How many subblocks' sphere searches have stopped at the node budget.
    virtual uint64_t budget_hits() const = 0;

    //! Why the block ended the stream early, such as a custom detector that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
