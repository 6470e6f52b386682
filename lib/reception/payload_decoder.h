// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_PAYLOAD_DECODER_H
#define INCLUDED_GSFIM_RECEPTION_PAYLOAD_DECODER_H

#include "reception/channel_estimator.h"
#include "reception/symbol_probe.h"
#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/decoder_settings.h>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

//! Detects and decodes one user's payloads, each with the constellation and the code that
//! its header names.
class payload_decoder
{
public:
    //! \throws std::invalid_argument
    payload_decoder(const link_config& config, int user, decoder_settings settings);

    //! The block's bytes, right or wrong. They are valid until the next call.
    //! \throws std::invalid_argument if \p block cannot be decoded here.
    span<const uint8_t> decode(const user_block& block, const user_payload& payload);

    //! \name Of the last payload
    //! @{
    span<const uint8_t> bits() const { return d_bits; }
    //! On its middle OFDM symbol, which has subblocks enough for an EVM.
    const symbol_probe& probe() const { return d_probe; }
    uint64_t budget_hits() const { return d_budget_hits; }
    //! @}

private:
    struct modulation {
        link_config config;
        std::unique_ptr<detector> detect;
        std::map<int, block_coder> coders;
    };

    modulation& modulation_of(int order);
    block_coder& coder_of(modulation& chosen, int code) const;

    link_config d_config;
    int d_user;
    decoder_settings d_settings;
    std::map<int, modulation> d_modulations;

    std::vector<sample> d_subblocks;
    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_bytes;
    symbol_probe d_probe;
    uint64_t d_budget_hits = 0;
};

} // namespace gr::gsfim::core

#endif
