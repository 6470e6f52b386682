// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzzing/targets.h"
#include "testing/testing.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Without a fuzzer's guidance, only inputs with many zeros get past a parser.
int count_accepted(bool (*target)(fuzz_input), int inputs)
{
    int accepted = 0;
    for (int seed = 0; seed < inputs; ++seed) {
        std::vector<uint8_t> bytes = random_bytes(600, seed);
        const std::vector<uint8_t> chance = random_bytes(bytes.size(), seed + inputs);
        for (size_t i = 0; i < bytes.size(); ++i) {
            bytes[i] = chance[i] < seed % 256 ? chance[i] % 2 : bytes[i];
        }
        accepted += int(target(fuzz_input(bytes)));
    }
    return accepted;
}

GSFIM_TEST(random_headers_are_refused_or_received)
{
    CPPUNIT_ASSERT_GREATER(50, count_accepted(fuzz_header, 3000));
}

GSFIM_TEST(random_reports_are_refused_or_give_a_sound_precoder)
{
    CPPUNIT_ASSERT_GREATER(50, count_accepted(fuzz_report, 500));
}

GSFIM_TEST(a_packet_reader_recovers_from_random_bytes)
{
    count_accepted(fuzz_packets, 500);
    // A sealed header for one byte, and that byte with its CRC.
    const std::vector<uint8_t> one = { 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 7 };
    CPPUNIT_ASSERT(fuzz_packets(fuzz_input(one)));
}

} // namespace
} // namespace gr::gsfim::core
