// SPDX-License-Identifier: GPL-3.0-or-later

// The convolutional code of constraint length 7, and its decoders.
//
// Both generators tap the newest and the oldest input. So states i and i + 32 lead to 2i
// and 2i + 1 in a butterfly, whose branches carry one pair of bits or its complement.

#ifndef INCLUDED_GSFIM_CODING_TRELLIS_H
#define INCLUDED_GSFIM_CODING_TRELLIS_H

#include <gnuradio/gsfim/core/views.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim::core {

namespace trellis {

constexpr int memory = 6;
constexpr int states = 1 << memory;

//! 133 and 171 in octal, read from the other end: bit d taps the input of d steps ago.
constexpr int generators[] = { 109, 79 };

//! The two coded bits of a step, the first as bit 1. A state is the last six inputs, with
//! the newest as bit 0.
constexpr int output(int state, int input)
{
    const int shifted = state << 1 | input;
    return __builtin_parity(shifted & generators[0]) << 1 |
           __builtin_parity(shifted & generators[1]);
}

} // namespace trellis

//! The Viterbi decoder's soft inputs are whole numbers up to this magnitude. Positive
//! means 1.
constexpr int max_viterbi_input = 7;

//! The BCJR decoder limits its input LLRs to this magnitude, which keeps it within float.
constexpr float max_bcjr_input = 20;

//! Decoders of the terminated rate 1/2 code. Inputs are two for each step, with the
//! tail's, and 0 for a punctured bit.
class trellis_decoder
{
public:
    virtual ~trellis_decoder() = default;

    //! Writes the likeliest data bits. Returns the summed magnitude of the inputs that
    //! they contradict.
    virtual size_t viterbi(span<const int8_t> inputs, span<uint8_t> data) = 0;

    //! Exact maximum a posteriori decoding, by the BCJR algorithm. It replaces \p llrs by
    //! the coded bits' extrinsic LLRs, and writes the a posteriori LLRs of the data bits.
    virtual void bcjr(span<float> llrs, span<float> data_llrs) = 0;
};

//! Its BCJR decodes windows side by side, each after \p warm_up steps on either side.
std::unique_ptr<trellis_decoder> make_trellis_decoder(int warm_up);

//! The textbook recursions, in double precision.
std::unique_ptr<trellis_decoder> make_plain_trellis_decoder();

} // namespace gr::gsfim::core

#endif
