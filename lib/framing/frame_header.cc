// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_header.h"
#include "base/checks.h"
#include <gnuradio/gsfim/version.h>
#include <boost/crc.hpp>
#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <string>

namespace gr::gsfim::core {
namespace {

constexpr std::array header_orders = { 1, 2, 4, 16, 64, 256 };
constexpr size_t header_crc_size = 2;
// The sums of the fields' widths in pack_header().
constexpr int common_bits = 50;
constexpr int bits_per_user = 27;

//! Version 2 moves one bit from each user's byte count to its code.
struct header_version {
    uint64_t number;
    int count_bits;
    int code_bits;
};
constexpr header_version version_1 = { air_frame_version, 20, 3 };
constexpr header_version version_2 = { latest_header_version, 19, 4 };
static_assert(max_block_bytes >> version_2.count_bits == 0);

const header_version& version_for(const frame_header& header)
{
    const auto needs_2 = [](const user_block& block) {
        return block.bytes > 0 && header_version_for(block.code) == latest_header_version;
    };
    return std::any_of(header.users.begin(), header.users.end(), needs_2) ? version_2
                                                                          : version_1;
}

uint16_t crc16_of(const void* first, size_t count)
{
    boost::crc_ccitt_type crc;
    crc.process_bytes(first, count);
    return crc.checksum();
}

//! A checksum of the parameters on which both ends must agree, and which neither the OFDM
//! grid nor the header's size reveals.
uint8_t fingerprint(const link_config& config)
{
    std::string text = fmt::format("{} {} {} {} {} {} {}",
                                   config.tx_antennas(),
                                   config.virtual_antennas(),
                                   config.active_antennas(),
                                   config.subblock_size(),
                                   config.active_subcarriers(),
                                   config.is_rotated() ? config.rotation() : "none",
                                   config.is_rotated() && config.rotation() == "crm"
                                       ? std::lround(100 * config.angle_deg())
                                       : 0);
    for (const auto* table :
         { &config.codebook().subcarriers(), &config.codebook().antennas() }) {
        for (uint64_t row = 0; row < std::min<uint64_t>(table->size(), 16); ++row) {
            text += fmt::format(" {}", table->at(row));
        }
    }
    return uint8_t(crc16_of(text.data(), text.size()));
}

} // namespace

int header_version_for(int code)
{
    return int((code >> version_1.code_bits == 0 ? version_1 : version_2).number);
}

size_t header_size(const link_config& config)
{
    return (common_bits + bits_per_user * config.users() + 7) / 8 + header_crc_size;
}

std::vector<uint8_t> pack_header(const link_config& config, const frame_header& header)
{
    std::vector<uint8_t> bytes(header_size(config) - header_crc_size);
    std::vector<uint8_t> bits(8 * bytes.size());
    const header_version& version = version_for(header);
    uint8_t* next = write_field(bits.data(), 4, version.number);
    next = write_field(next, 8, fingerprint(config));
    next = write_field(next, 24, header.number);
    next = write_field(next, 1, uint64_t(header.has_sounding));
    next = write_field(next, 13, header.payload_symbols);
    for (const user_block& block : header.users) {
        if (block.bytes >> version.count_bits != 0) {
            refuse("a version {} header cannot name a block of {} bytes.",
                   version.number,
                   block.bytes);
        }
        next = write_field(next, version.count_bits, block.bytes);
        next = write_field(
            next,
            3,
            std::find(header_orders.begin(), header_orders.end(), block.order) -
                header_orders.begin());
        const bool can_name = block.code >> version.code_bits == 0; // or it has no bytes
        next = write_field(next, version.code_bits, can_name ? block.code : 0);
        next = write_field(next, 1, uint64_t(block.has_ended));
    }
    pack_bits(bits, bytes);
    const uint16_t crc = crc16_of(bytes.data(), bytes.size());
    bytes.push_back(crc >> 8);
    bytes.push_back(crc & 0xFFU);
    return bytes;
}

bool has_intact_crc(span<const uint8_t> header)
{
    return crc16_of(header.data(), header.size()) == 0;
}

std::optional<frame_header> unpack_header(const link_config& config,
                                          span<const uint8_t> bytes)
{
    if (bytes.size() != header_size(config) || !has_intact_crc(bytes)) {
        return {};
    }
    std::vector<uint8_t> bits(8 * bytes.size());
    unpack_bits(bytes, bits);
    const uint8_t* next = bits.data();
    const uint64_t number = read_field(next, 4);
    const header_version& version = number == version_2.number ? version_2 : version_1;
    if (number != version.number || read_field(next, 8) != fingerprint(config)) {
        return {};
    }
    frame_header header;
    header.number = read_field(next, 24);
    header.has_sounding = read_field(next, 1) != 0;
    header.payload_symbols = int(read_field(next, 13));
    if (header.payload_symbols > config.symbols_per_frame() ||
        (header.payload_symbols == 0 && !header.has_sounding)) {
        return {};
    }
    header.users.resize(config.users());
    for (user_block& block : header.users) {
        block.bytes = read_field(next, version.count_bits);
        const size_t order = read_field(next, 3);
        if (order >= header_orders.size() ||
            (block.bytes > 0 && header.payload_symbols == 0)) {
            return {};
        }
        block.order = header_orders[order];
        block.code = int(read_field(next, version.code_bits));
        block.has_ended = read_field(next, 1) != 0;
    }
    return version_for(header).number == number ? std::optional(header) : std::nullopt;
}

} // namespace gr::gsfim::core
