// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAME_DECODER_H
#define INCLUDED_GSFIM_FRAME_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/decoder_settings.h>
#include <gnuradio/gsfim/packet_counts.h>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief Detects and decodes one user's payloads into packets, with the modulation and
 * code that each header names.
 *
 * - Input: the estimator's.
 * - Message output `packets`, and the optional output: those of a packet_decoder.
 * - Message output `measurement`: a dictionary for each frame, with `frame`, `user`,
 *   `sample`, `snr_db`, `cfo_hz`, `clock_ppm`, `level_dbfs`, `antenna_dbfs`,
 *   `antenna_snr_db`, `rank`, `bytes`, `order`, `code`, the running counts `packets`,
 *   `lost_packets`, `crc_failures` and `damaged_bytes`, and `evm` (the error vector
 *   magnitude) and `passes` (the iterations of detector and decoder) if it had a payload.
 * - Message outputs `constellation` and `activity`: as the demapper's.
 *
 * Frames are decoded on several cores, and delivered in order.
 */
class GSFIM_API frame_decoder : virtual public block
{
public:
    using sptr = std::shared_ptr<frame_decoder>;

    //! \throws std::invalid_argument
    static sptr
    make(const link_config& config, int user = 0, const decoder_settings& settings = {});

    //! Takes effect at the next frame. \throws std::invalid_argument
    virtual void set_detector(const detector_settings& detector) = 0;

    virtual packet_counts counts() const = 0;

    //! How many payloads had a code or a constellation that this block cannot decode.
    virtual uint64_t undecodable_frames() const = 0;

    //! How many subblocks' sphere searches have stopped at the node budget.
    virtual uint64_t budget_hits() const = 0;

    //! How many payloads got fewer iterations or searches than they needed, to keep up
    //! with a live radio.
    virtual uint64_t shed_frames() const = 0;

    //! The latest `measurement`, or an empty dictionary.
    virtual pmt::pmt_t last_measurement() const = 0;

    //! Why the block ended the stream early, such as a custom detector that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
