// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/payload_decoder.h"
#include "config/checks.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <utility>

namespace gr::gsfim::core {

payload_decoder::payload_decoder(const link_config& config,
                                 int user,
                                 decoder_settings settings)
    : d_config(config), d_user(user), d_settings(std::move(settings)), d_probe(config)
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
        const link_config config = with_order(d_config, order);
        d_modulations.emplace(
            order,
            modulation{
                config, std::make_unique<detector>(config, d_settings.detector), {} });
    }
    return d_modulations.at(order);
}

block_coder& payload_decoder::coder_of(modulation& chosen, int code) const
{
    if (chosen.coders.count(code) == 0) {
        const auto names = channel_code::names();
        const auto found = code < int(names.size())     ? channel_code::make(names[code])
                           : code == custom_code_number ? d_settings.custom_code
                                                        : nullptr;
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
                                            const user_payload& payload)
{
    modulation& chosen = modulation_of(block.order);
    block_coder& coder = coder_of(chosen, block.code);
    const size_t symbols = payload.symbols.items() / d_config.data_subcarriers();
    if (coder.symbols_for(block.bytes) > symbols) {
        refuse("{} bytes do not fit in {} OFDM symbols with this code.",
               block.bytes,
               symbols);
    }
    d_subblocks.resize(payload.symbols.values().size());
    const signal_view subblocks(
        d_subblocks.data(), payload.symbols.items(), d_config.rx_antennas());
    deinterleave(d_config, payload.symbols, subblocks);
    matrix_stack channel = deinterleave(d_config, payload.channel);

    d_bits.resize(symbols * chosen.config.bits_per_symbol());
    d_llrs.resize(d_bits.size());
    d_bytes.resize(block.bytes);
    const bool is_soft =
        d_settings.soft && block.code != 0 && d_settings.detector.has_soft_output();
    const uint64_t earlier_hits = chosen.detect->budget_hits();
    chosen.detect->set_channel(channel, payload.noise_power);
    chosen.detect->detect(
        subblocks, d_bits, is_soft ? span<float>(d_llrs) : span<float>());
    d_budget_hits = chosen.detect->budget_hits() - earlier_hits;
    if (!is_soft) {
        hard_llrs(d_bits, d_llrs);
    }
    coder.decode(d_llrs, d_bytes);

    const size_t carriers = d_config.data_subcarriers();
    const size_t width = chosen.config.bits_per_symbol();
    d_probe.observe(chosen.config.codebook(),
                    std::move(channel),
                    subblocks.slice(symbols / 2 * carriers, carriers),
                    bits().subspan(symbols / 2 * width, width));
    return d_bytes;
}

} // namespace gr::gsfim::core
