// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <cmath>
#include <complex>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(the_generator_gives_threefrys_known_answer)
{
    // Key 0 and counter 0 give the words 6b200159 and 99ba4efe.
    on_every_simd_target([] {
        const std::vector<uint8_t> expected = { 0x59, 0x01, 0x20, 0x6b,
                                                0xfe, 0x4e, 0xba, 0x99 };
        std::vector<uint8_t> bytes(8);
        random_draw(0, random_purpose::bits, 0).fill_bytes(bytes);
        CPPUNIT_ASSERT(bytes == expected);
    });
}

GSFIM_TEST(every_simd_target_draws_the_same_numbers)
{
    const auto bits = random_bits(1001, 7);
    const auto values = random_signal(1001, 1, 7);
    on_every_simd_target([&] {
        CPPUNIT_ASSERT(random_bits(1001, 7) == bits);
        CPPUNIT_ASSERT(largest_difference(random_signal(1001, 1, 7), values) < 1e-4);
    });
}

GSFIM_TEST(values_are_circular_gaussian)
{
    constexpr int count = 1000000;
    const auto values = random_signal(count, 1, 1);
    std::complex<double> sum = 0;
    std::complex<double> squares = 0;
    int far = 0;
    for (const sample value : values.view().values()) {
        sum += value;
        squares += value * value;
        far += std::norm(value) > 6 ? 1 : 0;
    }
    const double deviation = std::sqrt(count);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, mean_power(values), 4 / deviation);
    CPPUNIT_ASSERT(std::abs(sum) < 4 * deviation);
    CPPUNIT_ASSERT(std::abs(squares) < 4 * std::sqrt(2) * deviation);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(count * std::exp(-6), far, 4 * deviation * std::exp(-3));
}

} // namespace
} // namespace gr::gsfim::core
