// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_coder.h"
#include "coding/trellis.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/bits.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

namespace gr::gsfim::core {
namespace {

constexpr const char* convolutional_codes[] = {
    "cc-1/2", "cc-2/3", "cc-3/4", "cc-3/7", "cc-4/7"
};

std::vector<uint8_t> encoded(block_code& code, span<const uint8_t> data)
{
    std::vector<uint8_t> coded(code.coded_bits(data.size()));
    code.encode(data, coded);
    return coded;
}

//! Calls `visit(data, coded)` for every block of so many bits.
template <typename Visit>
void for_each_codeword(block_code& code, int size, Visit visit)
{
    std::vector<uint8_t> data(size);
    for (uint64_t number = 0; number >> size == 0; ++number) {
        write_field(data.data(), size, number);
        visit(data, encoded(code, data));
    }
}

//! The a posteriori LLRs of the coded bits, and then of the data bits.
std::vector<double>
summed_over_codewords(block_code& code, int size, span<const float> llrs)
{
    std::vector<std::array<double, 2>> sums(llrs.size() + size);
    for_each_codeword(code, size, [&](const auto& data, std::vector<uint8_t> bits) {
        const double odds =
            std::exp(std::inner_product(bits.begin(), bits.end(), llrs.begin(), 0.0));
        bits.insert(bits.end(), data.begin(), data.end());
        for (size_t i = 0; i < bits.size(); ++i) {
            sums[i][bits[i]] += odds;
        }
    });
    std::vector<double> result;
    result.reserve(sums.size());
    for (const auto& [zeros, ones] : sums) {
        result.push_back(std::log(ones / zeros));
    }
    return result;
}

//! The decoders may saturate beyond what the loop uses.
void assert_same_llr(double expected, double found, double tolerance)
{
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        std::clamp(expected, -15.0, 15.0), std::clamp(found, -15.0, 15.0), tolerance);
}

GSFIM_TEST(bcjr_gives_the_sums_over_all_codewords)
{
    constexpr int size = 10;
    on_every_simd_target([] {
        for (const char* name : convolutional_codes) {
            const auto code = channel_code::make(name)->instance();
            const auto llrs = noisy_llrs(encoded(*code, random_bits(size, 1)), 0.8F, 2);
            const std::vector<double> exact = summed_over_codewords(*code, size, llrs);
            std::vector<float> extrinsic(llrs.size());
            std::vector<float> data(size);
            code->siso()->decode_soft(llrs, extrinsic, data);
            for (size_t i = 0; i < llrs.size(); ++i) {
                assert_same_llr(exact[i] - llrs[i], extrinsic[i], 0.005);
            }
            for (size_t i = 0; i < size; ++i) {
                assert_same_llr(exact[llrs.size() + i], data[i], 0.005);
            }
        }
    });
}

GSFIM_TEST(the_plain_decoders_equal_brute_force)
{
    constexpr int size = 10;
    const auto code = channel_code::make("cc")->instance();
    for (uint64_t seed = 0; seed < 10; ++seed) {
        const auto given =
            noisy_llrs(encoded(*code, random_bits(size, seed)), 0.5F, seed);
        const std::vector<double> exact = summed_over_codewords(*code, size, given);
        std::vector<float> llrs = given;
        std::vector<float> data_llrs(size);
        make_plain_trellis_decoder()->bcjr(llrs, data_llrs);
        for (size_t i = 0; i < exact.size(); ++i) {
            assert_same_llr(exact[i],
                            i < llrs.size() ? llrs[i] + given[i]
                                            : data_llrs[i - llrs.size()],
                            1e-4);
        }

        const std::vector<int8_t> inputs(given.begin(), given.end());
        const auto cost_of = [&](const std::vector<uint8_t>& coded) {
            return std::inner_product(coded.begin(),
                                      coded.end(),
                                      inputs.begin(),
                                      size_t{ 0 },
                                      std::plus(),
                                      [](uint8_t bit, int input) {
                                          return std::max(0, bit != 0 ? -input : input);
                                      });
        };
        size_t least = SIZE_MAX;
        for_each_codeword(*code, size, [&](const auto& /*data*/, const auto& coded) {
            least = std::min(least, cost_of(coded));
        });
        std::vector<uint8_t> data(size);
        CPPUNIT_ASSERT_EQUAL(least, make_plain_trellis_decoder()->viterbi(inputs, data));
        CPPUNIT_ASSERT_EQUAL(least, cost_of(encoded(*code, data)));
    }
}

GSFIM_TEST(the_windows_of_bcjr_agree_with_one_long_recursion)
{
    const auto code = channel_code::make("cc")->instance();
    for (const size_t size : { 1, 57, 1531, 3100 }) {
        // An Eb/N0 of 2 dB.
        const auto given =
            noisy_llrs(encoded(*code, random_bits(size, size)), 3.2F, size);
        std::vector<float> plain = given;
        std::vector<float> plain_data(size);
        make_plain_trellis_decoder()->bcjr(plain, plain_data);
        on_every_simd_target([&] {
            std::vector<float> llrs = given;
            std::vector<float> data(size);
            make_trellis_decoder(96)->bcjr(llrs, data);
            for (size_t i = 0; i < llrs.size(); ++i) {
                assert_same_llr(plain[i], llrs[i], 0.05);
                assert_same_llr(plain_data[i / 2 % size], data[i / 2 % size], 0.05);
            }
        });
    }
}

GSFIM_TEST(bcjr_stays_finite_on_llrs_that_are_sure_and_contradict_each_other)
{
    on_every_simd_target([] {
        std::vector<float> llrs = noisy_llrs(random_bits(2012, 1), 1e4F, 1);
        std::vector<float> data(1000);
        make_trellis_decoder(48)->bcjr(llrs, data);
        llrs.insert(llrs.end(), data.begin(), data.end());
        CPPUNIT_ASSERT(std::all_of(
            llrs.begin(), llrs.end(), [](float llr) { return std::abs(llr) < 200; }));
    });
}

GSFIM_TEST(the_fast_viterbi_decoder_is_the_plain_one_bit_for_bit)
{
    const auto code = channel_code::make("cc")->instance();
    for (const size_t size : { 1, 8, 2001 }) {
        // From noise alone to a clean signal, and random bits at full scale.
        for (const float mean : { 0.0F, 0.5F, 3.0F, 100.0F }) {
            const auto coded = encoded(*code, random_bits(size, size));
            std::vector<int8_t> inputs;
            for (const float llr :
                 mean > 0 ? noisy_llrs(coded, mean, size)
                          : noisy_llrs(random_bits(coded.size(), 3), 100, 1)) {
                inputs.push_back(
                    int8_t(std::clamp(int(llr), -max_viterbi_input, max_viterbi_input)));
            }
            std::vector<uint8_t> plain(size);
            const size_t cost = make_plain_trellis_decoder()->viterbi(inputs, plain);
            on_every_simd_target([&] {
                std::vector<uint8_t> data(size);
                CPPUNIT_ASSERT_EQUAL(cost,
                                     make_trellis_decoder(48)->viterbi(inputs, data));
                CPPUNIT_ASSERT(data == plain);
            });
        }
    }
}

GSFIM_TEST(hard_decisions_are_corrected_only_if_few_are_wrong)
{
    for (const char* name : convolutional_codes) {
        block_coder coder(*channel_code::make(name), 1656, sequence::payload);
        const auto sent = random_bytes(coder.capacity(14), 1);
        std::vector<uint8_t> bits(size_t{ 14 } * 1656);
        coder.encode(sent, bits);
        // Place 0 holds a bit that is repeated.
        for (const size_t spacing : { 30000, 12000, 100 }) {
            std::vector<uint8_t> heard = bits;
            for (size_t i = 0; i < heard.size(); i += spacing) {
                heard[i] ^= 1;
            }
            std::vector<uint8_t> bytes(sent.size());
            CPPUNIT_ASSERT_EQUAL(spacing > 100, coder.decode_clean(heard, bytes));
            CPPUNIT_ASSERT(spacing == 100 || (bytes == sent && heard == bits));
        }
    }
}

GSFIM_TEST(one_wrong_copy_of_a_repeated_bit_counts_as_one_error)
{
    const auto code = channel_code::make("cc-3/7")->instance();
    const std::vector<uint8_t> sent = random_bits(2000, 1);
    // Places 7 and 8 hold the same bit, and place 9 one that is sent once.
    for (const auto& wrong :
         std::vector<std::vector<size_t>>{ {}, { 7 }, { 8 }, { 7, 8 }, { 8, 9 } }) {
        std::vector<uint8_t> heard = encoded(*code, sent);
        for (const size_t place : wrong) {
            heard[place] ^= 1;
        }
        std::vector<uint8_t> data(sent.size());
        CPPUNIT_ASSERT(code->siso()->decode_clean(heard, data) == wrong.size());
        CPPUNIT_ASSERT(data == sent);
    }
}

GSFIM_TEST(a_place_s_extrinsic_llr_does_not_depend_on_its_own)
{
    // Four bytes fill a symbol with about three repeats.
    block_coder coder(*channel_code::make("cc"), 250, sequence::payload);
    std::vector<uint8_t> bytes = random_bytes(4, 1);
    std::vector<uint8_t> bits(250);
    coder.encode(bytes, bits);
    std::vector<float> llrs = noisy_llrs(bits, 0.1F, 1);
    std::vector<float> before(llrs.size());
    std::vector<float> after(llrs.size());
    for (const size_t place : { 0, 77, 249 }) {
        coder.decode_soft(llrs, before, bytes);
        llrs[place] += 2;
        coder.decode_soft(llrs, after, bytes);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(before[place], after[place], 0.005);
        CPPUNIT_ASSERT(before != after);
    }
}

} // namespace
} // namespace gr::gsfim::core
