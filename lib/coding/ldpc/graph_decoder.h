// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_LDPC_GRAPH_DECODER_H
#define INCLUDED_GSFIM_CODING_LDPC_GRAPH_DECODER_H

#include "coding/ldpc/lifted_graph.h"
#include <memory>

namespace gr::gsfim::core::ldpc {

//! An LLR of this size stands for certainty. Inputs and messages are limited to it.
constexpr float certain = 60;

//! Belief propagation on one codeword. LLRs are ln(P(1)/P(0)), one for each of the
//! graph's bits.
class graph_decoder
{
public:
    virtual ~graph_decoder() = default;

    //! Begins a codeword with the channel's LLRs, which are within ±#certain.
    virtual void start(span<const float> llrs) = 0;

    //! Updates every check once.
    virtual void iterate() = 0;

    //! Whether the hard decisions satisfy every check.
    virtual bool has_codeword() const = 0;

    //! Writes the a posteriori LLRs of the first bits, in whole columns.
    virtual void posteriors(span<float> llrs) const = 0;
};

//! The layered decoder in SIMD. Its results are the same on every instruction set.
std::unique_ptr<graph_decoder> make_layered_decoder(const lifted_graph& graph);

//! The textbook's sum-product algorithm, with flooding, in double precision. It needs
//! about twice as many iterations.
std::unique_ptr<graph_decoder> make_sum_product_decoder(const lifted_graph& graph);

} // namespace gr::gsfim::core::ldpc

#endif
