// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_LDPC_TRANSPORT_DECODER_H
#define INCLUDED_GSFIM_CODING_LDPC_TRANSPORT_DECODER_H

#include "coding/ldpc/graph_decoder.h"
#include "coding/ldpc/transport_block.h"
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core::ldpc {

//! Undoes the rate matching, decodes each code block, and checks the CRCs.
class transport_decoder
{
public:
    //! \p layout must outlive it.
    transport_decoder(const transport_block& layout, bool is_plain);

    //! Returns whether every parity check and CRC holds.
    bool decode(span<const float> llrs, span<uint8_t> data, const ldpc_effort& effort);

    //! Writes the sent bits' extrinsic LLRs, and the data bits' a posteriori ones. Those
    //! of a code block whose checks and CRC hold are #certain.
    void
    decode_soft(span<const float> llrs, span<float> extrinsic, span<float> data_llrs);

private:
    void collect(span<const float> sent);
    void strengthen(size_t sent_bits);
    bool run(const ldpc_effort& effort);

    const transport_block& d_layout;
    std::unique_ptr<graph_decoder> d_decoder;
    std::vector<float> d_channel; // these three are of one codeword
    std::vector<float> d_posteriors;
    std::vector<uint8_t> d_bits;
    std::vector<uint8_t> d_whole;
};

} // namespace gr::gsfim::core::ldpc

#endif
