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
 * The bytes are encoded, repeated to fill the symbols, interleaved and scrambled. A code
 * with rate matching fills the symbols itself.
 */
class block_coder
{
public:
    block_coder(const channel_code& code,
                size_t bits_per_symbol,
                sequence scrambling,
                int user = 0);

    bool is_coded() const { return d_is_coded; }

    //! The most bytes that fit in this many OFDM symbols.
    size_t capacity(size_t symbols) const;

    //! The same. \throws std::invalid_argument if that is none.
    size_t required_capacity(size_t symbols) const;

    //! The fewest OFDM symbols that hold this many bytes.
    size_t symbols_for(size_t bytes) const;

    //! \p bits, one to a byte, are whole OFDM symbols with room for \p bytes.
    void encode(span<const uint8_t> bytes, span<uint8_t> bits);
    void decode(span<const float> llrs, span<uint8_t> bytes);

    //! Uses \p flips, one for each bit of a frame, in place of the scrambler's sequence.
    void scramble_with(span<const uint8_t> flips);

    //! \name For the iterative receiver, if the code has a siso_decoder
    //! @{
    siso_decoder* siso() { return d_code->siso(); }

    //! Corrects hard decisions, if they have so few errors that this is surely right.
    bool decode_clean(span<uint8_t> bits, span<uint8_t> bytes);

    //! Writes each bit's \p extrinsic LLR, within ±#max_extrinsic, and the likeliest
    //! \p bytes. Returns how many of their bits are expected to be wrong.
    double
    decode_soft(span<const float> llrs, span<float> extrinsic, span<uint8_t> bytes);

    //! Larger LLRs would let one wrong decision lock the iterative receiver.
    static constexpr float max_extrinsic = 12;
    //! @}

private:
    void fit(size_t bytes, size_t bits);
    void write_places(span<uint8_t> bits);
    void combine(span<const float> llrs);
    void descramble(span<const float> llrs, float* out) const;

    std::unique_ptr<block_code> d_code;
    bool d_is_coded;
    size_t d_bits_per_symbol;
    sequence d_scrambling;
    int d_user;
    std::vector<uint8_t> d_scrambler;
    size_t d_stride = 1;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_coded;
    std::vector<float> d_descrambled;
    std::vector<float> d_llrs;
    std::vector<float> d_extrinsic;
    std::vector<float> d_data_llrs;
    std::vector<uint8_t> d_plain_bits;
};

} // namespace gr::gsfim::core

#endif
