// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_coder.h"
#include "coding/ldpc/graph_decoder.h"
#include "coding/llrs.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/ldpc.h>
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

struct coded_block {
    coded_block(block_code& code, size_t size, uint64_t seed)
        : data(random_bits(size, seed)), coded(code.coded_bits(size))
    {
        code.encode(data, coded);
    }

    std::vector<uint8_t> data;
    std::vector<uint8_t> coded;
};

std::vector<uint8_t> decisions_on(span<const float> llrs)
{
    std::vector<uint8_t> bits(llrs.size());
    decide_bits(llrs, bits);
    return bits;
}

//! Of 40 blocks of BPSK in AWGN.
int lost_blocks(const ldpc_format& format, const ldpc_effort& effort, double eb_n0_db)
{
    ldpc_codec codec(format, effort);
    std::vector<uint8_t> coded(format.coded_bits);
    std::vector<uint8_t> found(format.data_bits);
    const auto mean = float(4 * format.rate * std::pow(10, eb_n0_db / 10));
    int lost = 0;
    for (int seed = 0; seed < 40; ++seed) {
        const auto data = random_bits(format.data_bits, seed);
        codec.encode(data, coded);
        const bool is_right = codec.decode(noisy_llrs(coded, mean, seed), found);
        CPPUNIT_ASSERT(!is_right || found == data);
        lost += int(!is_right);
    }
    return lost;
}

//! Both get the same noise, in the middle of the waterfall, where 0.2 dB is a factor of
//! two or more.
GSFIM_TEST(the_layered_decoder_is_within_a_fifth_of_a_db_of_sum_product)
{
    for (const auto& [format, eb_n0_db] :
         { std::pair{ ldpc_format{ 704, 2160, 1 / 3.0 }, 0.0 },
           { { 1040, 1408, 0.75 }, 2.0 },
           { { 1392, 1690, 5 / 6.0 }, 2.8 } }) {
        const int plain = lost_blocks(format, { 50, true, true }, eb_n0_db);
        CPPUNIT_ASSERT(plain >= 8 && plain <= 32);
        CPPUNIT_ASSERT(lost_blocks(format, {}, eb_n0_db + 0.2) <= plain);
        CPPUNIT_ASSERT_EQUAL(0, lost_blocks(format, {}, eb_n0_db + 1.2));
    }
}

GSFIM_TEST(every_instruction_set_gives_the_same_posteriors)
{
    for (const int z : { 2, 7, 15, 16, 26, 36, 64, 72, 208 }) {
        const ldpc::lifted_graph graph(1 + z % 3 % 2, z, size_t{ 30 } * z);
        auto codeword = random_bits(graph.bits(), z);
        graph.encode(codeword);
        std::vector<float> first;
        on_every_simd_target([&] {
            const auto decoder = ldpc::make_layered_decoder(graph);
            decoder->start(noisy_llrs(codeword, 1, 1));
            decoder->iterate();
            CPPUNIT_ASSERT(!decoder->has_codeword());
            decoder->start(noisy_llrs(codeword, 9, 2));
            for (int i = 0; i < 8; ++i) {
                decoder->iterate();
            }
            std::vector<float> found(graph.bits());
            decoder->posteriors(found);
            CPPUNIT_ASSERT(decoder->has_codeword() && decisions_on(found) == codeword);
            first = first.empty() ? found : first;
            CPPUNIT_ASSERT(found == first);
        });
    }
}

GSFIM_TEST(one_wrong_bit_anywhere_is_no_codeword)
{
    const ldpc::lifted_graph graph(2, 36, 600);
    on_every_simd_target([&] {
        const auto decoder = ldpc::make_layered_decoder(graph);
        for (size_t wrong = 0; wrong < graph.bits(); ++wrong) {
            std::vector<float> llrs(graph.bits(), -1);
            llrs[wrong] = 1;
            decoder->start(llrs);
            CPPUNIT_ASSERT(!decoder->has_codeword());
        }
    });
}

GSFIM_TEST(right_signs_decode_at_any_size_and_scale)
{
    for (const auto& [k, n] :
         { std::pair{ 1, 3 }, { 1, 2 }, { 2, 3 }, { 3, 4 }, { 5, 6 } }) {
        const auto code = make_ldpc(k, n);
        for (size_t size = 1; size < 30'000; size += 1 + size / 40) {
            const coded_block block(*code, size, size);
            std::vector<float> llrs(block.coded.size());
            const float scale = size % 3 == 0 ? INFINITY : size % 3 == 1 ? 3 : 1e-6F;
            std::transform(block.coded.begin(),
                           block.coded.end(),
                           llrs.begin(),
                           [=](int bit) { return bit != 0 ? scale : -scale; });
            std::vector<uint8_t> found(size);
            code->decode(llrs, found);
            CPPUNIT_ASSERT_MESSAGE(fmt::format("{} at {}/{}", size, k, n),
                                   found == block.data);
        }
    }
}

GSFIM_TEST(the_largest_llrs_do_not_overflow_in_any_number_of_iterations)
{
    ldpc_codec codec({ 4000, 13'000, 0.3 }, { 200, false });
    const auto data = random_bits(4000, 1);
    std::vector<uint8_t> coded(13'000);
    std::vector<uint8_t> found(4000);
    codec.encode(data, coded);
    CPPUNIT_ASSERT(codec.decode(noisy_llrs(coded, 1e4, 1), found) && found == data);
}

GSFIM_TEST(silence_and_nan_are_not_taken_for_the_zero_codeword)
{
    const auto code = make_ldpc(1, 2);
    std::vector<uint8_t> found(100);
    std::vector<float> extrinsic(232);
    std::vector<float> data_llrs(100);
    for (const float value : { 0.0F, NAN }) {
        const std::vector<float> llrs(232, value);
        CPPUNIT_ASSERT(!ldpc_codec({ 100, 232 }).decode(llrs, found));
        code->siso()->decode_soft(llrs, extrinsic, data_llrs);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(50, expected_errors(data_llrs), 0.1);
    }
}

GSFIM_TEST(a_codeword_with_a_wrong_crc_is_not_trusted)
{
    // This format sends every bit after the first two columns of 24.
    const ldpc::lifted_graph graph(2, 24, 480);
    auto codeword = random_bits(graph.bits(), 1);
    std::fill(&codeword[144], &codeword[240], 0);
    graph.encode(codeword);
    std::vector<uint8_t> coded(&codeword[48], &codeword[144]);
    coded.insert(coded.end(), codeword.begin() + 240, codeword.end());
    const auto llrs = noisy_llrs(coded, 30, 1);

    std::vector<uint8_t> found(128);
    CPPUNIT_ASSERT(!ldpc_codec({ 128, coded.size() }).decode(llrs, found));
    CPPUNIT_ASSERT(std::equal(found.begin(), found.end(), codeword.begin()));
    std::vector<float> extrinsic(llrs.size());
    std::vector<float> data_llrs(128);
    make_ldpc(1, 2)->siso()->decode_soft(llrs, extrinsic, data_llrs);
    CPPUNIT_ASSERT(expected_errors(data_llrs) > 1e-4);
}

GSFIM_TEST(clean_decoding_counts_the_errors_or_declines)
{
    const auto code = make_ldpc(3, 4);
    coded_block block(*code, 9000, 1);
    std::vector<uint8_t> found(9000);
    for (size_t errors = 0; errors < 12; ++errors) {
        CPPUNIT_ASSERT(code->siso()->decode_clean(block.coded, found) == errors);
        CPPUNIT_ASSERT(found == block.data);
        block.coded[997 * errors] ^= 1;
    }
    CPPUNIT_ASSERT(
        !code->siso()->decode_clean(random_bits(block.coded.size(), 2), found));
}

GSFIM_TEST(soft_output_is_calibrated_and_certain_once_the_crc_holds)
{
    const auto code = make_ldpc(1, 2);
    siso_decoder& decoder = *code->siso();
    for (uint64_t seed = 0; seed < 3; ++seed) {
        const coded_block block(*code, 12'000, seed);
        const auto llrs = noisy_llrs(block.coded, 2.1F, seed); // Eb/N0 is 0.2 dB
        std::vector<float> extrinsic(llrs.size());
        std::vector<float> data_llrs(block.data.size());
        decoder.decode_soft(llrs, extrinsic, data_llrs);
        CPPUNIT_ASSERT(decisions_on(data_llrs) != block.data);

        // Extrinsic LLRs are as reliable as they claim, and know nothing of their own
        // bit.
        double errors = 0;
        double with_own_noise = 0;
        for (size_t i = 0; i < llrs.size(); ++i) {
            const float sign = block.coded[i] != 0 ? 1 : -1;
            errors += extrinsic[i] == 0 ? 0.5 : double(sign * extrinsic[i] < 0);
            with_own_noise += (sign * llrs[i] - 2.1) * sign * extrinsic[i];
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, errors / expected_errors(extrinsic), 0.25);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            0, with_own_noise / double(llrs.size()), 0.5); // not 4.2

        decoder.decode_soft(noisy_llrs(block.coded, 2.7F, seed), extrinsic, data_llrs);
        CPPUNIT_ASSERT(decisions_on(data_llrs) == block.data);
        CPPUNIT_ASSERT(decisions_on(extrinsic) == block.coded);
        CPPUNIT_ASSERT(expected_errors(data_llrs) < 1e-9);
    }
}

} // namespace
} // namespace gr::gsfim::core
