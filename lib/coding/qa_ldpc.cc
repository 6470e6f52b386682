// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_code.h"
#include "coding/ldpc/transport_block.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/bits.h>
#include <gnuradio/gsfim/core/ldpc.h>
#include <boost/crc.hpp>
#include <fmt/format.h>
#include <algorithm>
#include <cstdint>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

uint32_t checksum_of(span<const uint8_t> bits)
{
    boost::crc_32_type crc;
    crc.process_bytes(bits.data(), bits.size());
    return crc.checksum();
}

std::set<int> standard_liftings()
{
    std::set<int> sizes;
    for (const int a : { 2, 3, 5, 7, 9, 11, 13, 15 }) {
        for (int z = a; z <= 384; z *= 2) {
            sizes.insert(z);
        }
    }
    return sizes;
}

GSFIM_TEST(the_lifting_sizes_are_the_standards)
{
    const std::set<int> sizes = standard_liftings();
    CPPUNIT_ASSERT_EQUAL(size_t{ 51 }, sizes.size());
    for (int least = 1; least <= 384; ++least) {
        CPPUNIT_ASSERT_EQUAL(*sizes.lower_bound(least), ldpc::lifting_size(least));
    }
}

GSFIM_TEST(codewords_of_every_graph_and_lifting_satisfy_every_check)
{
    for (const auto& [number, rows, blocks] :
         { std::tuple{ 1, 46, 316 }, std::tuple{ 2, 42, 197 } }) {
        for (const int z : standard_liftings()) {
            const ldpc::lifted_graph graph(number, z, SIZE_MAX);
            CPPUNIT_ASSERT_EQUAL(rows, graph.rows());
            CPPUNIT_ASSERT_EQUAL(size_t(blocks), graph.circulants().size());
            const auto given = random_bits(graph.bits(), z);
            auto codeword = given;
            graph.encode(codeword);
            CPPUNIT_ASSERT(
                std::equal(&given[0], &given[graph.data_bits()], &codeword[0]));
            int failed = 0;
            for (int check = 0; check < rows * z; ++check) {
                int sum = 0;
                for (const auto& [column, shift] : graph.row(check / z)) {
                    sum += codeword[column * z + (check + shift) % z];
                }
                failed += sum % 2;
            }
            CPPUNIT_ASSERT_EQUAL(0, failed);
        }
    }
}

GSFIM_TEST(the_shifts_have_the_checksum_of_the_standards_tables)
{
    std::string text;
    for (const int number : { 1, 2 }) {
        for (const ldpc::base_entry& entry : ldpc::base_graph_of(number).entries) {
            text += fmt::format("{},{},{}", number, entry.row, entry.column);
            for (const int shift : entry.shifts) {
                text += fmt::format(",{}", shift);
            }
            text += '\n';
        }
    }
    CPPUNIT_ASSERT_EQUAL(0xB11C679BU,
                         checksum_of(std::vector<uint8_t>(text.begin(), text.end())));
}

GSFIM_TEST(the_crcs_have_their_published_check_values)
{
    const std::vector<uint8_t> digits = { '1', '2', '3', '4', '5', '6', '7', '8', '9' };
    std::vector<uint8_t> all(72);
    unpack_bits(digits, all);
    for (const size_t zeros : { 0, 2 }) { // that the first digit begins with
        const span<const uint8_t> bits(&all[zeros], all.size() - zeros);
        CPPUNIT_ASSERT_EQUAL(0x31C3U, ldpc::crc_of(ldpc::crc_kind::crc16, bits));
        CPPUNIT_ASSERT_EQUAL(0xCDE703U, ldpc::crc_of(ldpc::crc_kind::crc24a, bits));
        CPPUNIT_ASSERT_EQUAL(0x23EF52U, ldpc::crc_of(ldpc::crc_kind::crc24b, bits));
    }
}

GSFIM_TEST(segmentation_changes_at_the_standards_bounds)
{
    struct by_hand {
        size_t data_bits;
        double rate;
        const char* graph_blocks_bits_lifting;
    };
    for (const by_hand& each : { by_hand{ 176, 0.5, "2 1 192 32" },
                                 { 177, 0.5, "2 1 193 26" },
                                 { 292, 0.9, "2 1 308 40" },
                                 { 293, 0.9, "1 1 309 15" },
                                 { 544, 0.5, "2 1 560 72" },
                                 { 545, 0.5, "2 1 561 64" },
                                 { 624, 0.5, "2 1 640 72" },
                                 { 633, 0.5, "2 1 649 72" },
                                 { 3824, 0.67, "2 1 3840 384" },
                                 { 3824, 0.68, "1 1 3840 176" },
                                 { 3825, 0.5, "1 1 3849 176" },
                                 { 3832, 0.25, "2 2 1952 208" },
                                 { 8424, 0.5, "1 1 8448 384" },
                                 { 8425, 0.5, "1 2 4249 208" },
                                 { 16'825, 0.5, "1 3 5641 288" } }) {
        const ldpc::segmentation cut(each.data_bits, each.rate);
        CPPUNIT_ASSERT_EQUAL(
            std::string(each.graph_blocks_bits_lifting),
            fmt::format(
                "{} {} {} {}", cut.base_graph, cut.blocks, cut.block_bits, cut.lifting));
    }
}

//! These are the formats of four of Sionna's test vectors, which this encoder gave bit
//! for bit when it made the checksums.
GSFIM_TEST(transport_blocks_keep_their_checksums)
{
    for (const auto& [format, checksum] :
         { std::pair{ ldpc_format{ 9992, 20'004, 0.5, 4, 1 }, 0xE8A1ADBFU },
           { { 54'296, 124'800, 0.438, 2, 2 }, 0xA0315799U },
           { { 94'248, 124'800, 0.754, 4, 1 }, 0x610ABAD2U },
           { { 112, 624, 0.188, 2, 2 }, 0xFA14FF71U } }) {
        ldpc_codec codec(format);
        const auto data = random_bits(format.data_bits, 1);
        std::vector<uint8_t> coded(format.coded_bits);
        codec.encode(data, coded);
        CPPUNIT_ASSERT_EQUAL(checksum, checksum_of(coded));

        std::vector<uint8_t> found(data.size());
        CPPUNIT_ASSERT(codec.decode(noisy_llrs(coded, 7, 2), found));
        CPPUNIT_ASSERT(found == data);
    }
}

GSFIM_TEST(the_coded_size_never_falls_and_follows_the_rate)
{
    for (const auto& [k, n] : { std::pair{ 1, 3 }, { 2, 3 }, { 5, 6 } }) {
        const auto code = make_ldpc(k, n);
        size_t last = 0;
        for (size_t bits = 1; bits < 300'000; ++bits) {
            CPPUNIT_ASSERT(std::exchange(last, code->coded_bits(bits)) <=
                           code->coded_bits(bits));
        }
    }
    CPPUNIT_ASSERT_EQUAL(size_t{ 10'138 }, make_ldpc(5, 6)->coded_bits(8424));
    CPPUNIT_ASSERT_EQUAL(size_t{ 2 } * (9992 + 3 * 24),
                         make_ldpc(1, 2)->coded_bits(9992));
}

GSFIM_TEST(formats_outside_the_standard_are_refused)
{
    const auto refused = [](const char* words, const ldpc_format& format) {
        assert_refused(words, [&] { const ldpc_codec codec(format); });
    };
    refused("data bits", { 0, 100 });
    refused("coded bits", { 100, SIZE_MAX });
    refused("at least 116 coded bits", { 100, 115 });
    refused("multiple of 4", { 100, 202, 0.5, 2, 2 });
    refused("code rate", { 100, 200, 1.5 });
    refused("bits of a symbol", { 100, 200, 0.5, 0 });
    refused("layers", { 100, 200, 0.5, 1, 0 });
    assert_refused("iterations", [] { const ldpc_codec codec({ 100, 200 }, { 0 }); });
    std::vector<uint8_t> bits(100);
    assert_refused("200 coded bits", [&] {
        ldpc_codec({ 100, 200 }).encode(bits, bits);
    });
}

} // namespace
} // namespace gr::gsfim::core
