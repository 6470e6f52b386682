// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_BLOCK_CODER_H
#define INCLUDED_GSFIM_CODING_BLOCK_CODER_H

#include "coding/block_code.h"
#include "coding/pseudo_random.h"
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Turns a block of bytes into the bits of some OFDM symbols, and LLRs back.
 *
 * The bytes are encoded, repeated to fill the symbols, interleaved and scrambled.
 */
class block_coder
{
public:
    block_coder(const channel_code& code,
                size_t bits_per_symbol,
                sequence scrambling,
                int user = 0);

    //! The most bytes that fit in so many OFDM symbols.
    size_t capacity(size_t symbols) const;

    //! The same. \throws std::invalid_argument if that is none.
    size_t required_capacity(size_t symbols) const;

    //! The fewest OFDM symbols that hold so many bytes.
    size_t symbols_for(size_t bytes) const;

    //! \p bits, one to a byte, are whole OFDM symbols with room for \p bytes.
    void encode(span<const uint8_t> bytes, span<uint8_t> bits);
    void decode(span<const float> llrs, span<uint8_t> bytes);

private:
    void fit(size_t bytes, size_t bits);

    std::unique_ptr<block_code> d_code;
    size_t d_bits_per_symbol;
    sequence d_scrambling;
    int d_user;
    std::vector<uint8_t> d_scrambler;
    size_t d_stride = 1;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_coded;
    std::vector<float> d_descrambled;
    std::vector<float> d_llrs;
};

//! What a decoder gets from a detector with no soft output.
void hard_llrs(span<const uint8_t> bits, span<float> llrs);

} // namespace gr::gsfim::core

#endif
