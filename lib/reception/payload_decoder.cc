// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/payload_decoder.h"
#include "base/checks.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <utility>

namespace gr::gsfim::core {

payload_decoder::payload_decoder(const link_config& config,
                                 int user,
                                 decoder_settings settings)
    : d_config(config), d_user(user), d_settings(std::move(settings))
{
    config.require_user(user);
    if (d_settings.custom_code && !d_settings.custom_code->can_decode()) {
        refuse("a user's code needs a decoder.");
    }
    modulation_of(config.order());
}

payload_decoder::modulation& payload_decoder::modulation_of(int order)
{
    if (d_modulations.count(order) == 0) {
        d_modulations.try_emplace(order, with_order(d_config, order), d_settings);
    }
    return d_modulations.at(order);
}

block_coder& payload_decoder::coder_of(modulation& chosen, int code) const
{
    if (chosen.coders.count(code) == 0) {
        const auto found = code == custom_code_number ? d_settings.custom_code
                                                      : built_in_code_numbered(code);
        if (!found) {
            refuse(
                "the base station uses a code that is not built in. Give this user the "
                "same one.");
        }
        chosen.coders.try_emplace(
            code, *found, chosen.config.bits_per_symbol(), sequence::payload, d_user);
    }
    return chosen.coders.at(code);
}

span<const uint8_t> payload_decoder::decode(const user_block& block,
                                            const received_block& received,
                                            const economy& saving)
{
    modulation& chosen = modulation_of(block.order);
    block_coder& coder = coder_of(chosen, block.code);
    const size_t symbols = received.subblocks.items() / d_config.data_subcarriers();
    if (coder.symbols_for(block.bytes) > symbols) {
        refuse("{} bytes do not fit in {} OFDM symbols with this code.",
               block.bytes,
               symbols);
    }
    d_bytes.resize(block.bytes);
    d_outcome = chosen.receiver.receive(received, coder, d_bytes, saving);
    d_last = &chosen;
    return d_bytes;
}

span<const uint8_t> payload_decoder::decode(const user_block& block,
                                            const user_payload& payload)
{
    signal_buffer subblocks(payload.symbols.items(), d_config.rx_antennas());
    deinterleave(d_config, payload.symbols, subblocks);
    return decode(
        block,
        { deinterleave(d_config, payload.channel), payload.noise_power, subblocks },
        {});
}

void payload_decoder::show_to(symbol_probe& probe, const received_block& received) const
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t width = d_last->config.bits_per_symbol();
    const size_t middle = received.subblocks.items() / carriers / 2;
    probe.observe(d_last->config.codebook(),
                  received.channel,
                  received.subblocks.slice(middle * carriers, carriers),
                  bits().subspan(middle * width, width));
}

} // namespace gr::gsfim::core
