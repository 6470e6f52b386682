// SPDX-License-Identifier: GPL-3.0-or-later

// A code on a stream with ideal timing, in which each frame's bits are one block.

#ifndef INCLUDED_GSFIM_CODING_STREAM_CODER_H
#define INCLUDED_GSFIM_CODING_STREAM_CODER_H

#include "coding/block_coder.h"
#include "coding/byte_grouper.h"
#include "mapping/bit_packer.h"
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

class stream_encoder
{
public:
    //! \throws std::invalid_argument if a frame cannot hold a codeword.
    stream_encoder(const link_config& config, const channel_code& code);

    //! How many bytes a frame carries.
    size_t block_size() const { return d_blocks.size(); }

    //! Adds to \p coded. With \p are_last, zeros fill up the last block and byte.
    void encode(span<const uint8_t> bytes, bool are_last, std::vector<uint8_t>& coded);

    //! The next byte begins a frame.
    void restart();

private:
    block_coder d_coder;
    size_t d_frame_bits;
    byte_grouper d_blocks;
    bit_packer d_bits;
};

class stream_decoder
{
public:
    //! \throws std::invalid_argument if a frame cannot hold a codeword.
    stream_decoder(const link_config& config, const channel_code& code);

    //! These add each whole frame's block to \p bytes. \p are_last ends the stream.
    void decode_soft(span<const float> llrs, bool are_last, std::vector<uint8_t>& bytes);
    void
    decode_hard(span<const uint8_t> coded, bool are_last, std::vector<uint8_t>& bytes);

    //! The next bit begins a frame.
    void restart() { d_llrs.clear(); }

private:
    block_coder d_coder;
    size_t d_frame_bits;
    size_t d_block_size;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_hard_bits;
    std::vector<float> d_hard_llrs;
};

} // namespace gr::gsfim::core

#endif
