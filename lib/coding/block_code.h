// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_BLOCK_CODE_H
#define INCLUDED_GSFIM_CODING_BLOCK_CODE_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/core/views.h>
#include <volk/volk.h>
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim::core {

//! What a frame's header calls a code that is not built in.
constexpr int custom_code_number = 7;

//! By how many dB a code, in the iterative receiver, falls short of the mutual
//! information. bench/fit_adaptation.py fits these.
struct coding_gap {
    double with_16_qam;
    double per_label_bit;

    double at(int label_bits) const
    {
        return with_16_qam + per_label_bit * (label_bits - 4);
    }
};

//! Nothing for a code that link adaptation does not choose.
std::optional<coding_gap> gap_of(const channel_code& code);

//! Null for a number that no built-in code has.
channel_code::sptr built_in_code_numbered(int number);

inline std::string name_of_code(int number)
{
    const channel_code::sptr code = built_in_code_numbered(number);
    return code ? code->name() : "custom";
}

//! What the iterative receiver needs of a code.
class siso_decoder
{
public:
    virtual ~siso_decoder() = default;

    //! Decodes hard decisions. Returns how many were wrong, if that is so few that the
    //! result is surely right.
    virtual std::optional<size_t> decode_clean(span<const uint8_t> coded,
                                               span<uint8_t> data) = 0;

    //! Writes the coded bits' extrinsic LLRs, and the data bits' a posteriori ones.
    virtual void
    decode_soft(span<const float> llrs, span<float> extrinsic, span<float> data_llrs) = 0;
};

//! Codes blocks of any length. Bits are one to a byte, and LLRs are ln(P(1)/P(0)).
class block_code
{
public:
    virtual ~block_code() = default;

    //! It never falls as \p data_bits rises, and is at least as large.
    virtual size_t coded_bits(size_t data_bits) const = 0;

    //! Whether a block may have more than coded_bits(), which then carry more parity.
    virtual bool matches_rate() const { return false; }

    virtual void encode(span<const uint8_t> data, span<uint8_t> coded) = 0;
    virtual void decode(span<const float> llrs, span<uint8_t> data) = 0;

    //! Null for a code that cannot be in the iterative receiver's loop.
    virtual siso_decoder* siso() { return nullptr; }
};

/*!
 * \param copies how often each bit of the rate 1/2 code is sent, over one period. A
 * pattern may puncture bits or repeat them, but not both.
 * \param clean_error_rate of hard decisions, at which about one frame in a million fails
 */
std::unique_ptr<block_code> make_convolutional(const std::vector<int>& copies,
                                               double clean_error_rate);

//! The 5G NR code, at this rate or, where a block has room, a lower one.
std::unique_ptr<block_code> make_ldpc(int numerator, int denominator);

//! Refuses a user's arrays unless they have a block's sizes.
void require_block_sizes(size_t data_bits,
                         size_t coded_bits,
                         size_t given_data,
                         size_t given_coded);

//! LLRs as gr-fec's Viterbi decoder takes them. They saturate at ±8, and 0 becomes 128.
inline void soft_bytes(span<const float> llrs, uint8_t* bytes)
{
    volk_32f_s32f_convert_8i(
        reinterpret_cast<int8_t*>(bytes), llrs.data(), 16, llrs.size());
    std::transform(
        bytes, bytes + llrs.size(), bytes, [](uint8_t byte) { return byte ^ 128U; });
}

} // namespace gr::gsfim::core

#endif
