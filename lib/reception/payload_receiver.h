// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_PAYLOAD_RECEIVER_H
#define INCLUDED_GSFIM_RECEPTION_PAYLOAD_RECEIVER_H

#include "framing/payload_coders.h"
#include "reception/block_receiver.h"
#include "reception/channel_estimator.h"
#include "reception/symbol_probe.h"
#include <gnuradio/gsfim/decoder_settings.h>
#include <cstdint>
#include <map>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

//! Detects and decodes one user's payloads, each with the constellation and the code that
//! its header names.
class payload_receiver
{
public:
    //! \throws std::invalid_argument
    payload_receiver(const link_config& config, int user, decoder_settings settings);

    //! \throws std::invalid_argument if \p block cannot be decoded here, from so many
    //! OFDM \p symbols.
    void require_decodable(const user_block& block, size_t symbols);

    //! The block's bytes, right or wrong. They are valid until the next call.
    //! \throws what require_decodable() or a custom detector does.
    span<const uint8_t> decode(const user_block& block,
                               const received_block& received,
                               const economy& saving);

    //! The same, from the estimator's order and with full effort.
    span<const uint8_t> decode(const user_block& block, const user_payload& payload);

    //! \name Of the last payload
    //! @{
    span<const uint8_t> bits() const { return d_last->bits(); }
    const block_outcome& outcome() const { return d_outcome; }
    //! Shows \p probe its middle OFDM symbol, which has subblocks enough for an EVM.
    void show_to(symbol_probe& probe, const received_block& received) const;
    //! @}

private:
    block_receiver& receiver_of(const link_config& link);

    link_config d_config;
    decoder_settings d_settings;
    payload_coders d_coders;
    std::map<int, block_receiver> d_receivers; // by order
    const block_receiver* d_last = nullptr;
    std::vector<uint8_t> d_bytes;
    block_outcome d_outcome;
};

} // namespace gr::gsfim::core

#endif
