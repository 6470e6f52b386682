// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_PAYLOAD_DECODER_H
#define INCLUDED_GSFIM_RECEPTION_PAYLOAD_DECODER_H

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
class payload_decoder
{
public:
    //! \throws std::invalid_argument
    payload_decoder(const link_config& config, int user, decoder_settings settings);

    //! The block's bytes, right or wrong. They are valid until the next call.
    //! \throws std::invalid_argument if \p block cannot be decoded here.
    span<const uint8_t> decode(const user_block& block,
                               const received_block& received,
                               const economy& saving);

    //! The same, from the estimator's order and with full effort.
    span<const uint8_t> decode(const user_block& block, const user_payload& payload);

    //! \name Of the last payload
    //! @{
    span<const uint8_t> bits() const { return d_last->receiver.bits(); }
    const block_outcome& outcome() const { return d_outcome; }
    //! Shows \p probe its middle OFDM symbol, which has subblocks enough for an EVM.
    void show_to(symbol_probe& probe, const received_block& received) const;
    //! @}

private:
    struct modulation {
        modulation(const link_config& link, const decoder_settings& settings)
            : config(link), receiver(link, settings.detector, settings.soft)
        {
        }

        link_config config;
        block_receiver receiver;
        std::map<int, block_coder> coders;
    };

    modulation& modulation_of(int order);
    block_coder& coder_of(modulation& chosen, int code) const;

    link_config d_config;
    int d_user;
    decoder_settings d_settings;
    std::map<int, modulation> d_modulations;

    const modulation* d_last = nullptr;
    std::vector<uint8_t> d_bytes;
    block_outcome d_outcome;
};

} // namespace gr::gsfim::core

#endif
