// SPDX-License-Identifier: GPL-3.0-or-later

// The header's two versions.

#include "framing/frame_header.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/bits.h>
#include <boost/crc.hpp>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config link_of_two() { return link_config(link_parameters::preset("radio-4tx")); }

std::vector<uint8_t> header_of(const user_block& first, const user_block& second)
{
    return pack_header(link_of_two(), { 5, false, 14, { first, second } });
}

GSFIM_TEST(a_version_2_header_is_laid_out_as_documented)
{
    const auto bytes = header_of({ max_block_bytes, 4, 7, false }, { 692, 64, 12, true });
    CPPUNIT_ASSERT_EQUAL(header_of({}, {}).size(), bytes.size());
    CPPUNIT_ASSERT_EQUAL(2, bytes[0] >> 4);
    std::vector<uint8_t> bits(104);
    unpack_bits(bytes, bits);
    bits.erase(bits.begin(), bits.begin() + 50);
    CPPUNIT_ASSERT(bits == bits_in("1111111111111111111"
                                   "010"
                                   "0111"
                                   "0"
                                   "0000000001010110100"
                                   "100"
                                   "1100"
                                   "1"));
    const auto users = unpack_header(link_of_two(), bytes).value().users;
    CPPUNIT_ASSERT(users[0].bytes == max_block_bytes && users[0].code == 7);
    CPPUNIT_ASSERT(users[1].bytes == 692 && users[1].code == 12 && users[1].has_ended);
}

GSFIM_TEST(an_idle_users_code_leaves_a_header_at_version_1)
{
    CPPUNIT_ASSERT(header_of({ 9, 4, 1 }, { 0, 4, 9 }) ==
                   header_of({ 9, 4, 1 }, { 0, 4, 0 }));
    CPPUNIT_ASSERT_EQUAL(1, header_of({ 9, 4, 7 }, { 0, 4, 9 })[0] >> 4);
}

GSFIM_TEST(only_version_1_names_a_block_of_twenty_bits)
{
    const user_block large{ max_block_bytes + 1, 4, 1 };
    const auto header = unpack_header(link_of_two(), header_of(large, {}));
    CPPUNIT_ASSERT_EQUAL(large.bytes, header.value().users[0].bytes);
    assert_refused("version 2", [&] { header_of(large, { 1, 4, 8 }); });
}

GSFIM_TEST(other_versions_and_a_needless_version_2_are_dropped)
{
    for (int version = 0; version < 16; ++version) {
        std::vector<uint8_t> bytes = header_of({ 8, 4, 1 }, {});
        bytes[0] = version << 4 | (bytes[0] & 0x0F);
        boost::crc_ccitt_type crc;
        crc.process_bytes(bytes.data(), 13);
        bytes[13] = crc.checksum() >> 8;
        bytes[14] = crc.checksum() & 0xFFU;
        CPPUNIT_ASSERT_EQUAL(version == 1,
                             unpack_header(link_of_two(), bytes).has_value());
    }
}

} // namespace
} // namespace gr::gsfim::core
