// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/algorithm.h"
#include "detection/iterative/siso_detector.h"
#include "testing/detection.h"
#include <gnuradio/gsfim/core/bits.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Priors as a decoder would give them: mostly right, and within ±12.
std::vector<float> priors_for(span<const uint8_t> bits, float mean, uint64_t seed)
{
    const signal_buffer noise = random_signal(bits.size(), 1, seed);
    std::vector<float> priors;
    for (size_t i = 0; i < bits.size(); ++i) {
        const float llr = (bits[i] != 0 ? mean : -mean) +
                          2 * std::sqrt(mean) * noise.view()(i, 0).real();
        priors.push_back(std::clamp(llr, -12.0F, 12.0F));
    }
    return priors;
}

//! The LLRs of a first pass, and of one with each of \p priors.
std::vector<float> passes_of(siso_maker* make,
                             const detection_case& c,
                             const std::vector<std::vector<float>>& priors)
{
    const auto siso = make(c.config);
    siso->learn_channel(by_subblock(c.channel.view(), c.config.subblock_size()),
                        c.noise_power);
    std::vector<float> llrs(c.sent.size() * (priors.size() + 1));
    for (size_t pass = 0; pass <= priors.size(); ++pass) {
        siso->pass(by_subblock(c.received, c.config.subblock_size()),
                   pass == 0 ? span<const float>() : priors[pass - 1],
                   { &llrs[pass * c.sent.size()], c.sent.size() });
    }
    return llrs;
}

std::vector<double> extrinsic_by_brute_force(const detection_case& c,
                                             size_t subblock,
                                             span<const float> priors)
{
    const int width = c.config.bits_per_subblock();
    std::vector<std::array<double, 2>> sums(width);
    std::vector<uint8_t> bits(width);
    for (uint64_t number = 0; number >> width == 0; ++number) {
        write_field(bits.data(), width, number);
        const double odds =
            std::exp(std::inner_product(bits.begin(), bits.end(), priors.begin(), 0.0) -
                     c.residual(subblock, bits) / c.noise_power);
        for (int i = 0; i < width; ++i) {
            sums[i][bits[i]] += odds;
        }
    }
    std::vector<double> llrs;
    llrs.reserve(width);
    for (int i = 0; i < width; ++i) {
        llrs.push_back(
            std::clamp(std::log(sums[i][1] / sums[i][0]) - priors[i], -13.0, 13.0));
    }
    return llrs;
}

GSFIM_TEST(on_a_unitary_channel_the_extrinsic_llrs_are_those_of_brute_force)
{
    link_parameters own_tables = single_user({ 3, 2, 4, 2, 4, 2, "vandermonde" }, 3);
    own_tables.subcarrier_table = { { 1, 2 }, { 0, 1 } };
    own_tables.antenna_table = { { 2, 3 }, { 0, 3 }, { 0, 1 }, { 1, 2 } };
    for (const link_parameters& link : { single_user({ 4, 3, 2, 1, 2, 4 }, 3),
                                         single_user({ 4, 2, 3, 2, 3, 4, "none" }, 3),
                                         single_user({ 2, 1, 3, 2, 3, 16 }, 3),
                                         single_user({ 2, 1, 2, 1, 2, 256 }, 3),
                                         single_user({ 1, 1, 2, 2, 2, 64, "none" }, 3),
                                         single_user({ 4, 2, 5, 2, 5, 1 }, 3),
                                         own_tables }) {
        // No entry then interferes with another, so EP's Gaussian step is exact.
        detection_case c(link, 0, 1);
        c.channel = matrix_stack::identity(c.channel.shape());
        c.received = random_signal(c.received.view().items(), c.config.rx_antennas(), 5);
        c.noise_power = 0.4F;
        const std::vector<float> priors = priors_for(c.sent, 4, 1);
        const size_t width = c.config.bits_per_subblock();
        std::vector<double> exact;
        for (size_t subblock = 0; subblock < c.subblocks(); ++subblock) {
            const auto own = extrinsic_by_brute_force(
                c, subblock, { &priors[subblock * width], width });
            exact.insert(exact.end(), own.begin(), own.end());
        }
        const auto check = [&](siso_maker* make) {
            const std::vector<float> llrs = passes_of(make, c, { priors });
            for (size_t i = 0; i < exact.size(); ++i) {
                CPPUNIT_ASSERT_DOUBLES_EQUAL(exact[i], llrs[exact.size() + i], 0.01);
            }
        };
        check(make_plain_siso_ep);
        on_every_simd_target([&] { check(make_siso_ep); });
    }
}

GSFIM_TEST(the_lanes_follow_the_plain_version_from_pass_to_pass)
{
    for (const auto& [sizes, snr_db] : { std::pair{ link_sizes{ 4, 3, 5, 2, 5, 4 }, 1.0 },
                                         { { 4, 2, 8, 1, 4, 4 }, -1 },
                                         { { 4, 3, 2, 1, 3, 64, "none" }, 12 },
                                         { { 3, 2, 3, 2, 2, 16, "vandermonde" }, 10 } }) {
        // Eleven subblocks leave some lanes over.
        const detection_case c(single_user(sizes, 11), snr_db, 2);
        const std::vector priors = { priors_for(c.sent, 1, 1), priors_for(c.sent, 5, 2) };
        const std::vector<float> plain = passes_of(make_plain_siso_ep, c, priors);
        on_every_simd_target([&] {
            const std::vector<float> fast = passes_of(make_siso_ep, c, priors);
            for (size_t i = 0; i < plain.size(); ++i) {
                CPPUNIT_ASSERT_DOUBLES_EQUAL(plain[i], fast[i], 0.1);
            }
        });
    }
}

GSFIM_TEST(the_quick_decisions_are_the_plain_ones)
{
    for (const auto& [order, snr_db] : { std::pair{ 4, 16 }, { 64, 32 } }) {
        const detection_case c(single_user({ 4, 3, 5, 2, 5, order }, 21), snr_db, 5);
        const auto decisions = [&c](siso_maker* make) {
            const auto siso = make(c.config);
            siso->learn_channel(by_subblock(c.channel.view(), c.config.subblock_size()),
                                c.noise_power);
            std::vector<uint8_t> bits(c.sent.size());
            siso->decide(by_subblock(c.received, c.config.subblock_size()), bits);
            return bits;
        };
        const std::vector<uint8_t> plain = decisions(make_plain_siso_ep);
        // The plain one sums over each pattern's labels, which can tip a near tie.
        on_every_simd_target(
            [&] { CPPUNIT_ASSERT(c.differences(plain, decisions(make_siso_ep)) <= 1); });
        CPPUNIT_ASSERT(c.differences(plain, c.sent) <= 5);
    }
}

GSFIM_TEST(with_a_table_too_large_to_list_the_other_bits_stay_exact)
{
    // 512 subcarrier patterns. Their index gets no prior here, so none is given.
    const detection_case c(single_user({ 12, 6, 2, 1, 2, 4, "none" }, 3), 4, 1);
    const size_t index_bits = c.config.codebook().subcarriers().bits();
    std::vector<float> priors = priors_for(c.sent, 3, 1);
    for (size_t first = 0; first < priors.size(); first += c.config.bits_per_subblock()) {
        std::fill_n(&priors[first], index_bits, 0);
    }
    const std::vector<float> plain = passes_of(make_plain_siso_ep, c, { priors });
    on_every_simd_target([&] {
        const std::vector<float> fast = passes_of(make_siso_ep, c, { priors });
        for (size_t i = 0; i < plain.size(); ++i) {
            if (i % c.config.bits_per_subblock() >= index_bits) {
                CPPUNIT_ASSERT_DOUBLES_EQUAL(plain[i], fast[i], 0.1);
            }
        }
    });
}

GSFIM_TEST(dead_channels_and_wild_values_give_finite_llrs)
{
    for (const float noise_power : { 0.0F, 1e-3F, 1e30F }) {
        detection_case c(single_user({ 4, 3, 2, 1, 2, 16 }, 4), 20, 1);
        c.noise_power = noise_power;
        std::fill_n(c.channel.matrix(0), 16, 0); // a subblock
        for (int k = 4; k < 8; ++k) {            // and one antenna of the next
            std::fill_n(c.channel.matrix(k), 2, 0);
        }
        c.channel(8, 0, 0) = NAN;
        c.received.view()(13, 0) = INFINITY;
        const std::vector<float> wrong =
            priors_for(random_bits(c.sent.size(), 9), 100, 1);
        on_every_simd_target([&] {
            for (const float llr : passes_of(make_siso_ep, c, std::vector(12, wrong))) {
                CPPUNIT_ASSERT(std::abs(llr) <= detector::max_llr);
            }
        });
    }
}

} // namespace
} // namespace gr::gsfim::core
