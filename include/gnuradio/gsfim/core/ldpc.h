// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_LDPC_H
#define INCLUDED_GSFIM_CORE_LDPC_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/views.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim::core {

namespace ldpc {
class transport_coder;
}

//! A transport block of 3GPP TS 38.212, with the standard's letters.
struct ldpc_format {
    size_t data_bits = 0;    //!< A
    size_t coded_bits = 0;   //!< G, a multiple of Q·L
    double rate = 0.5;       //!< R, the target rate, which chooses the base graph
    int bits_per_symbol = 1; //!< Q
    int layers = 1;          //!< L
};

//! How much work the decoder does for each code block.
struct ldpc_effort {
    int iterations = 25;     //!< at most
    bool stops_early = true; //!< once every parity check holds
    bool plain = false;      //!< flooding sum-product, in place of the layered decoder
};

/*!
 * \brief The 5G NR low-density parity-check (LDPC) code for one size of transport block,
 * with its cyclic redundancy checks (CRCs), code block segmentation and rate matching for
 * redundancy version 0.
 *
 * Bits are one to a byte, and log-likelihood ratios (LLRs) are ln(P(1)/P(0)). One thread
 * may use it at a time. For a link, name the code to channel_code instead.
 */
class GSFIM_API ldpc_codec
{
public:
    //! \throws std::invalid_argument
    explicit ldpc_codec(const ldpc_format& format, const ldpc_effort& effort = {});
    ~ldpc_codec();

    const ldpc_format& format() const;

    //! \throws std::invalid_argument unless the sizes are the format's.
    void encode(span<const uint8_t> data, span<uint8_t> coded);

    //! Returns whether every parity check and CRC holds. \throws std::invalid_argument
    bool decode(span<const float> llrs, span<uint8_t> data);

private:
    std::unique_ptr<ldpc::transport_coder> d_coder;
    ldpc_effort d_effort;
};

} // namespace gr::gsfim::core

#endif
