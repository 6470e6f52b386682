// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/gsfim/core/bits.h>
#include <bitset>

namespace gr::gsfim::core {

void unpack_bits(span<const uint8_t> bytes, span<uint8_t> bits)
{
    const size_t whole = bits.size() / 8;
    for (size_t i = 0; i < whole; ++i) {
        write_field(&bits[8 * i], 8, bytes[i]);
    }
    if (const int rest = int(bits.size() % 8); rest > 0) {
        write_field(&bits[8 * whole], rest, bytes[whole] >> (8 - rest));
    }
}

void pack_bits(span<const uint8_t> bits, span<uint8_t> bytes)
{
    for (size_t i = 0; i < bytes.size(); ++i) {
        // The product gathers each byte's lowest bit in its highest byte.
        const uint64_t spread =
            boost::endian::load_little_u64(&bits[8 * i]) & 0x0101010101010101;
        bytes[i] = uint8_t(spread * 0x8040201008040201 >> 56);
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
