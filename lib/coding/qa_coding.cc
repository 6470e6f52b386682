// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_coder.h"
#include "coding/packets.h"
#include "mapping/hard_llrs.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/bits.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(an_impulse_gives_the_generators_punctured_or_repeated)
{
    // 133 and 171 in octal are 1011011 and 1111001, and their bits alternate.
    const std::pair<const char*, const char*> cases[] = {
        { "cc", "1101111100101100000000000000" },
        { "cc-2/3", "110111001110000000000" },
        { "CC34", "1101110011000000000" },
        { "cc-3/7", "111011111100101110000000000000000" },
        { "cc-4/7", "1101111001011000000000000" },
    };
    for (const auto& [name, expected] : cases) {
        const auto code = channel_code::make(name)->instance();
        std::vector<uint8_t> coded(code->coded_bits(8));
        code->encode(bits_in("10000000"), coded);
        CPPUNIT_ASSERT_MESSAGE(name, coded == bits_in(expected));
    }
}

GSFIM_TEST(blocks_of_every_size_survive_a_wrong_subblock_in_every_symbol)
{
    constexpr size_t symbol = 792;
    for (const auto& name : channel_code::names()) {
        block_coder coder(*channel_code::make(name), symbol, sequence::payload, 1);
        for (const size_t size : { coder.capacity(14), size_t{ 1 }, size_t{ 50 } }) {
            const auto sent = random_bytes(size, size);
            std::vector<uint8_t> bits(symbol * coder.symbols_for(size));
            coder.encode(sent, bits);
            for (size_t i = 0; i < bits.size() && name != "none"; ++i) {
                bits[i] ^= uint8_t(i % symbol / 11 == 30);
            }
            std::vector<float> llrs(bits.size());
            hard_llrs(bits, llrs);
            std::vector<uint8_t> received(size);
            coder.decode(llrs, received);
            CPPUNIT_ASSERT_MESSAGE(name, sent == received);
        }
    }
}

GSFIM_TEST(capacity_leaves_room_for_the_tail)
{
    const auto capacity = [](const char* name) {
        return block_coder(*channel_code::make(name), 792, sequence::payload)
            .capacity(14);
    };
    CPPUNIT_ASSERT_EQUAL(size_t{ 1386 }, capacity("none"));
    CPPUNIT_ASSERT_EQUAL(size_t{ (5544 - 6) / 8 }, capacity("cc-1/2"));
    CPPUNIT_ASSERT_EQUAL(size_t{ (8316 - 6) / 8 }, capacity("cc-3/4"));
}

GSFIM_TEST(the_soft_decoder_reaches_the_textbook_error_rate)
{
    // Unquantised, this code has a BER of 3.6e-4 at an Eb/N0 of 3 dB, and 1.4e-3 at 2.5.
    block_coder coder(*channel_code::make("cc"), 16'012, sequence::payload);
    const float noise_power = std::pow(10.0F, -0.3F) * 2;
    uint64_t errors = 0;
    for (int block = 0; block < 200; ++block) {
        const auto sent = random_bytes(1000, block);
        std::vector<uint8_t> bits(16'012);
        coder.encode(sent, bits);
        const signal_buffer noise = random_signal(bits.size(), 1, block);
        std::vector<float> llrs(bits.size());
        for (size_t i = 0; i < bits.size(); ++i) {
            llrs[i] =
                4 / noise_power *
                (2.0F * bits[i] - 1 + std::sqrt(noise_power) * noise.view()(i, 0).real());
        }
        std::vector<uint8_t> received(1000);
        coder.decode(llrs, received);
        errors += count_bit_errors(sent, received);
    }
    // 576 errors in some 110 bursts have a deviation of 15%, and 0.1 dB is another 30%.
    CPPUNIT_ASSERT_DOUBLES_EQUAL(3.6e-4, double(errors) / 1.6e6, 0.9 * 3.6e-4);
}

GSFIM_TEST(a_packet_is_laid_out_as_documented)
{
    const std::vector<uint8_t> payload = { '1', '2', '3', '4', '5', '6', '7', '8', '9' };
    std::vector<uint8_t> stream;
    packet_writer writer;
    writer.write(payload, stream);
    stream.clear();
    writer.write(payload, stream);
    const std::vector<uint8_t> fields = { 0, 0, 0, 1, 0, 0, 0, 0, 9, 0, 0, 9 };
    const std::vector<uint8_t> check_value = { 0xCB, 0xF4, 0x39, 0x26 }; // of CRC-32
    CPPUNIT_ASSERT_EQUAL(size_t{ 29 }, stream.size());
    CPPUNIT_ASSERT(std::equal(fields.begin(), fields.end(), stream.begin()));
    CPPUNIT_ASSERT(std::equal(check_value.begin(), check_value.end(), &stream[25]));
}

GSFIM_TEST(every_packet_arrives_in_its_place_or_is_counted_as_lost)
{
    const auto file = random_bytes(100'000, 1);
    std::vector<uint8_t> stream;
    packet_writer writer;
    for (size_t first = 0; first < file.size(); first += 1000) {
        writer.write({ &file[first], 1000 }, stream);
    }
    writer.write_end(stream);
    stream[1020 * 3 + 500] ^= 1;                                    // a payload
    stream[1020 * 10 + 2] ^= 1;                                     // a header
    stream[1020 * 99 + 2] ^= 1;                                     // the last header
    stream.erase(stream.begin() + 51'500, stream.begin() + 53'100); // packets 50 to 52

    for (const size_t piece : { 1, 777, 200'000 }) {
        packet_reader reader;
        for (size_t first = 0; first < stream.size(); first += piece) {
            reader.read({ &stream[first], std::min(piece, stream.size() - first) },
                        [&](const packet& p) {
                            CPPUNIT_ASSERT_EQUAL(uint64_t{ 1000 } * p.number, p.position);
                            CPPUNIT_ASSERT(std::equal(
                                p.payload.begin(), p.payload.end(), &file[p.position]));
                        });
        }
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 94 }, reader.counts().packets);
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 6 }, reader.counts().lost_packets);
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 6000 }, reader.counts().lost_bytes);
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 2 }, reader.counts().crc_failures);
        CPPUNIT_ASSERT(reader.counts().has_ended);
    }
}

GSFIM_TEST(a_gap_gives_up_a_long_packet_and_a_new_sender_is_followed)
{
    std::vector<uint8_t> first;
    packet_writer().write(random_bytes(max_packet_size, 1), first);
    std::vector<uint8_t> second;
    packet_writer().write(random_bytes(1, 2), second);

    packet_reader reader;
    int delivered = 0;
    reader.read({ first.data(), 100 }, [&](const packet&) { ++delivered; });
    reader.skip_gap();
    reader.read(second, [&](const packet&) { ++delivered; });
    CPPUNIT_ASSERT_EQUAL(1, delivered);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ max_packet_size }, reader.counts().lost_bytes);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 1 }, reader.counts().restarts);
}

} // namespace
} // namespace gr::gsfim::core
