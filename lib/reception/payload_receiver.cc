// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/payload_receiver.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <utility>

namespace gr::gsfim::core {

payload_receiver::payload_receiver(const link_config& config,
                                   int user,
                                   decoder_settings settings)
    : d_config(config),
      d_settings(std::move(settings)),
      d_coders(config, user, with_decoder(d_settings.custom_code))
{
    receiver_of(config);
}

block_receiver& payload_receiver::receiver_of(const link_config& link)
{
    return d_receivers
        .try_emplace(link.order(), link, d_settings.detector, d_settings.soft)
        .first->second;
}

void payload_receiver::require_decodable(const user_block& block, size_t symbols)
{
    receiver_of(d_coders.link_of(block));
    d_coders.coder_of(block, symbols);
}

span<const uint8_t> payload_receiver::decode(const user_block& block,
                                             const received_block& received,
                                             const economy& saving)
{
    block_receiver& chosen = receiver_of(d_coders.link_of(block));
    block_coder& coder = d_coders.coder_of(
        block, received.subblocks.items() / d_config.data_subcarriers());
    d_bytes.resize(block.bytes);
    d_outcome = chosen.receive(received, coder, d_bytes, saving);
    d_last = &chosen;
    return d_bytes;
}

span<const uint8_t> payload_receiver::decode(const user_block& block,
                                             const user_payload& payload)
{
    signal_buffer subblocks(payload.symbols.items(), d_config.rx_antennas());
    deinterleave(d_config, payload.symbols, subblocks);
    return decode(
        block,
        { deinterleave(d_config, payload.channel), payload.noise_power, subblocks },
        {});
}

void payload_receiver::show_to(symbol_probe& probe, const received_block& received) const
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t width = d_last->config().bits_per_symbol();
    const size_t middle = received.subblocks.items() / carriers / 2;
    probe.observe(d_last->config().codebook(),
                  received.channel,
                  received.subblocks.slice(middle * carriers, carriers),
                  bits().subspan(middle * width, width));
}

} // namespace gr::gsfim::core
