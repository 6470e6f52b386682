// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/bits.h>
#include <cmath>
#include <complex>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

void assert_round_trip(const codebook& book, const std::vector<uint8_t>& bits)
{
    const size_t count = bits.size() / book.bits();
    signal_buffer subblocks(count * book.subcarriers().positions(),
                            book.antennas().positions());
    book.map(bits, subblocks);
    std::vector<uint8_t> read(bits.size());
    book.demap(subblocks, read);
    CPPUNIT_ASSERT(read == bits);
}

GSFIM_TEST(a_subblock_worked_by_hand)
{
    // Subcarriers {0, 2, 3}; antennas {0, 1}, {1, 3} and {2, 3}, each with two labels.
    const std::string text = "10"
                             "000"
                             "00"
                             "11"
                             "101"
                             "10"
                             "01"
                             "111"
                             "11"
                             "00";
    signal_buffer mapped(4, 5);
    link_config().codebook().map(bits_in(text), mapped);

    const float a = std::sqrt(0.5F);
    signal_buffer expected(4, 5);
    expected.view()(0, 0) = expected.view()(3, 3) = { -a, -a };
    expected.view()(0, 1) = expected.view()(3, 2) = { a, a };
    expected.view()(2, 1) = { a, -a };
    expected.view()(2, 3) = { -a, a };
    CPPUNIT_ASSERT(largest_difference(expected, mapped) < 1e-6);
}

GSFIM_TEST(levels_are_gray_coded_from_the_most_negative)
{
    const constellation qam(16);
    const std::pair<int, float> levels[] = {
        { 0b00, -3 }, { 0b01, -1 }, { 0b11, 1 }, { 0b10, 3 }
    };
    for (const auto& [upper, re] : levels) {
        for (const auto& [lower, im] : levels) {
            const sample expected = sample(re, im) / std::sqrt(10.0F);
            CPPUNIT_ASSERT(std::abs(qam.point(upper << 2 | lower) - expected) < 1e-6);
        }
    }
    CPPUNIT_ASSERT_EQUAL(sample(-1), constellation(2).point(0));
    CPPUNIT_ASSERT_EQUAL(sample(1), constellation(1).point(0));
}

GSFIM_TEST(constellations_have_unit_energy_and_slice_to_the_nearest_point)
{
    const auto probes = random_signal(500, 1, 1);
    for (const int order : { 1, 2, 4, 16, 64, 256 }) {
        const constellation points(order);
        double energy = 0;
        for (int label = 0; label < order; ++label) {
            energy += std::norm(points.point(label)) / double(order);
            for (const sample probe : probes.view().values()) {
                CPPUNIT_ASSERT(std::abs(probe - points.point(points.nearest(probe))) <=
                               std::abs(probe - points.point(label)) + 1e-6);
            }
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, energy, 1e-6);
        CPPUNIT_ASSERT(points.nearest({ NAN, INFINITY }) < order);
    }
}

GSFIM_TEST(every_bit_pattern_of_small_links_round_trips)
{
    std::vector<link_parameters> links;
    for (const link_sizes& sizes : { link_sizes{ 4, 2, 3, 2, 1, 4 },
                                     link_sizes{ 1, 1, 5, 2, 1, 16 }, // GSM
                                     link_sizes{ 1, 1, 2, 2, 1, 64 }, // conventional
                                     link_sizes{ 8, 3, 1, 1, 1, 2 },  // OFDM-IM
                                     link_sizes{ 4, 3, 5, 2, 1, 1 },
                                     link_sizes{ 2, 1, 2, 1, 1, 256 } }) {
        links.push_back(single_user(sizes));
    }
    links.push_back(links.front());
    links.back().antenna_table = { { 1, 2 }, { 0, 2 } };
    links.back().subcarrier_table = { { 2, 3 }, { 0, 1 } };

    for (const auto& link : links) {
        const link_config config(link);
        std::vector<uint8_t> bits;
        for (int word = 0; word < 1 << config.bits_per_subblock(); ++word) {
            for (int bit = 0; bit < config.bits_per_subblock(); ++bit) {
                bits.push_back(word >> bit & 1);
            }
        }
        assert_round_trip(config.codebook(), bits);
    }
}

GSFIM_TEST(large_links_round_trip)
{
    for (const link_sizes& sizes :
         { link_sizes{ 32, 16, 8, 1, 1, 4 }, link_sizes{ 64, 31, 64, 30, 1, 256 } }) {
        const link_config config(single_user(sizes));
        assert_round_trip(config.codebook(),
                          random_bits(size_t{ 20 } * config.bits_per_subblock(), 1));
    }
}

GSFIM_TEST(a_support_outside_the_tables_is_refused)
{
    const link_config config;
    std::vector<uint8_t> bits(config.bits_per_subblock());
    assert_refused("not a codeword",
                   [&] { config.codebook().demap(signal_buffer(4, 5), bits); });
}

GSFIM_TEST(bytes_are_read_most_significant_bit_first)
{
    const std::vector<uint8_t> bytes = { 0xA1, 0x07 };
    const std::vector<uint8_t> expected = {
        1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 1
    };
    std::vector<uint8_t> bits(16);
    unpack_bits(bytes, bits);
    CPPUNIT_ASSERT(bits == expected);
    std::vector<uint8_t> packed(2);
    pack_bits(expected, packed);
    CPPUNIT_ASSERT(packed == bytes);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 8 },
                         count_bit_errors(bytes, std::vector<uint8_t>{ 0, 0xFF }));
}

} // namespace
} // namespace gr::gsfim::core
