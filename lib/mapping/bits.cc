// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/gsfim/core/bits.h>
#include <bitset>

namespace gr::gsfim::core {

void unpack_bits(span<const uint8_t> bytes, span<uint8_t> bits)
{
    for (size_t i = 0; i < bytes.size(); ++i) {
        const uint8_t byte = bytes[i];
        for (int bit = 0; bit < 8; ++bit) {
            bits[8 * i + bit] = byte >> (7 - bit) & 1U;
        }
    }
}

void pack_bits(span<const uint8_t> bits, span<uint8_t> bytes)
{
    for (size_t i = 0; i < bytes.size(); ++i) {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; ++bit) {
            byte = byte << 1 | bits[8 * i + bit];
        }
        bytes[i] = byte;
    }
}

uint64_t count_bit_errors(span<const uint8_t> sent, span<const uint8_t> received)
{
    uint64_t errors = 0;
    for (size_t i = 0; i < sent.size(); ++i) {
        if (sent[i] != received[i]) {
            errors += std::bitset<8>(sent[i] ^ received[i]).count();
        }
    }
    return errors;
}

} // namespace gr::gsfim::core
