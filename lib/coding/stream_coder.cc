// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/stream_coder.h"
#include "mapping/hard_llrs.h"

namespace gr::gsfim::core {

stream_encoder::stream_encoder(const link_config& config, const channel_code& code)
    : d_coder(code, config.bits_per_symbol(), sequence::payload),
      d_frame_bits(config.bits_per_frame()),
      d_blocks(d_coder.required_capacity(config.symbols_per_frame()))
{
}

void stream_encoder::encode(span<const uint8_t> bytes,
                            bool are_last,
                            std::vector<uint8_t>& coded)
{
    d_blocks.add(bytes, are_last, [this](std::vector<uint8_t>& block) {
        block.resize(block_size());
        d_coder.encode(block, d_bits.extend(d_frame_bits));
    });
    if (are_last) {
        d_bits.pad();
    }
    d_bits.pack(coded);
}

void stream_encoder::restart()
{
    d_blocks.clear();
    d_bits.clear();
}

stream_decoder::stream_decoder(const link_config& config, const channel_code& code)
    : d_coder(code, config.bits_per_symbol(), sequence::payload),
      d_frame_bits(config.bits_per_frame()),
      d_block_size(d_coder.required_capacity(config.symbols_per_frame()))
{
}

void stream_decoder::decode_soft(span<const float> llrs,
                                 bool are_last,
                                 std::vector<uint8_t>& bytes)
{
    d_llrs.insert(d_llrs.end(), llrs.begin(), llrs.end());
    // The demapper gives whole bytes, and so may keep a last few bits to itself.
    d_llrs.resize(d_llrs.size() + (are_last ? 7 : 0));
    size_t first = 0;
    for (; first + d_frame_bits <= d_llrs.size(); first += d_frame_bits) {
        bytes.resize(bytes.size() + d_block_size);
        d_coder.decode({ &d_llrs[first], d_frame_bits },
                       { &bytes[bytes.size() - d_block_size], d_block_size });
    }
    d_llrs.erase(d_llrs.begin(), d_llrs.begin() + ptrdiff_t(first));
}

void stream_decoder::decode_hard(span<const uint8_t> coded,
                                 bool are_last,
                                 std::vector<uint8_t>& bytes)
{
    d_hard_bits.resize(8 * coded.size());
    d_hard_llrs.resize(d_hard_bits.size());
    unpack_bits(coded, d_hard_bits);
    hard_llrs(d_hard_bits, d_hard_llrs);
    decode_soft(d_hard_llrs, are_last, bytes);
}

} // namespace gr::gsfim::core
