// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "coding/block_coder.h"
#include <gnuradio/gsfim/core/bit_coder.h>
#include <cstdint>
#include <utility>

namespace gr::gsfim::core {

void require_block_sizes(size_t data_bits,
                         size_t coded_bits,
                         size_t given_data,
                         size_t given_coded)
{
    if (given_data != data_bits || given_coded != coded_bits) {
        refuse("a block has {} data bits and {} coded bits; got {} and {}.",
               data_bits,
               coded_bits,
               given_data,
               given_coded);
    }
}

bit_coder::bit_coder(channel_code::sptr code, size_t data_bits)
    : d_code(std::move(code)), d_data_bits(data_bits)
{
    if (!d_code) {
        refuse("a coder needs a code.");
    }
    require_range("the number of data bits", double(data_bits), 1, 1 << 23);
    d_instance = d_code->instance();
    d_coded_bits = d_instance->coded_bits(data_bits);
}

bit_coder::~bit_coder() = default;

void bit_coder::encode(span<const uint8_t> data, span<uint8_t> coded)
{
    require_block_sizes(d_data_bits, d_coded_bits, data.size(), coded.size());
    if (!d_code->can_encode()) {
        refuse("this code was given no encoder.");
    }
    d_instance->encode(data, coded);
}

void bit_coder::decode(span<const float> llrs, span<uint8_t> data)
{
    require_block_sizes(d_data_bits, d_coded_bits, data.size(), llrs.size());
    if (!d_code->can_decode()) {
        refuse("this code was given no decoder.");
    }
    d_instance->decode(llrs, data);
}

size_t frame_bytes(const link_config& config, const channel_code& code)
{
    return block_coder(code, config.bits_per_symbol(), sequence::payload)
        .capacity(config.symbols_per_frame());
}

} // namespace gr::gsfim::core
