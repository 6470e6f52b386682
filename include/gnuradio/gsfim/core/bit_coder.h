// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_BIT_CODER_H
#define INCLUDED_GSFIM_CORE_BIT_CODER_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/core/views.h>
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim::core {

/*!
 * \brief Encodes and decodes blocks of one size with a channel_code alone: no interleaver
 * and no scrambler.
 *
 * Bits are one to a byte, and log-likelihood ratios (LLRs) are ln(P(1)/P(0)). One thread
 * may use it at a time.
 */
class GSFIM_API bit_coder
{
public:
    //! \throws std::invalid_argument unless there are 1 to 2^23 \p data_bits.
    bit_coder(channel_code::sptr code, size_t data_bits);
    ~bit_coder();

    size_t data_bits() const { return d_data_bits; }
    size_t coded_bits() const { return d_coded_bits; }

    //! \throws std::invalid_argument for other sizes, or if the code has no encoder.
    void encode(span<const uint8_t> data, span<uint8_t> coded);

    //! \throws std::invalid_argument for other sizes, or if the code has no decoder.
    void decode(span<const float> llrs, span<uint8_t> data);

private:
    channel_code::sptr d_code;
    std::unique_ptr<block_code> d_instance;
    size_t d_data_bits;
    size_t d_coded_bits = 0;
};

//! How many bytes of one user a frame holds with this code. It may be none.
GSFIM_API size_t frame_bytes(const link_config& config, const channel_code& code);

} // namespace gr::gsfim::core

#endif
