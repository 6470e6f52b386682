// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/detection.h"
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The residual of every codeword, whose number gives its bits.
std::vector<double> all_residuals(const detection_case& c, size_t subblock)
{
    std::vector<uint8_t> bits(c.config.bits_per_subblock());
    std::vector<double> residuals(size_t{ 1 } << bits.size());
    for (size_t word = 0; word < residuals.size(); ++word) {
        write_field(bits.data(), int(bits.size()), word);
        residuals[word] = c.residual(subblock, bits);
    }
    return residuals;
}

GSFIM_TEST(ml_equals_brute_force)
{
    std::vector<link_parameters> links;
    for (const int nrx : { 1, 2, 3, 5 }) {
        links.push_back(single_user({ 2, 1, 3, 2, nrx, 4 }, 50));
        links.push_back(single_user({ 4, 2, 3, 1, nrx, 2 }, 50));
        links.push_back(single_user({ 3, 1, 3, 1, nrx, 64, "vandermonde" }, 50));
        links.push_back(single_user({ 1, 1, 2, 2, nrx, 16 }, 50));
        links.push_back(single_user({ 4, 2, 5, 2, nrx, 1, "none" }, 50));
        links.push_back(single_user({ 4, 2, 3, 1, nrx, 4 }, 50));
        links.back().antenna_table = { { 2 }, { 0 } };
        links.back().subcarrier_table = { { 1, 3 }, { 2, 3 }, { 0, 2 }, { 1, 2 } };
    }
    uint64_t seed = 0;
    for (const auto& link : links) {
        for (const double snr_db : { -3, 8, 30 }) { // 3,600 cases in all
            const detection_case c(link, snr_db, 1, ++seed);
            const auto found = c.detect(named("ml")).bits;
            const uint8_t* next = found.data();
            for (size_t i = 0; i < c.subblocks(); ++i) {
                const auto residuals = all_residuals(c, i);
                const auto best = std::min_element(residuals.begin(), residuals.end()) -
                                  residuals.begin();
                CPPUNIT_ASSERT_EQUAL(uint64_t(best),
                                     read_field(next, c.config.bits_per_subblock()));
            }
        }
    }
}

void assert_llrs_are_exact(const detection_case& c, const char* name)
{
    const size_t width = c.config.bits_per_subblock();
    const auto llrs = c.detect(named(name), true).llrs;
    for (size_t i = 0; i < c.subblocks(); ++i) {
        const auto residuals = all_residuals(c, i);
        for (size_t bit = 0; bit < width; ++bit) {
            double sums[2] = {};
            for (size_t word = 0; word < residuals.size(); ++word) {
                sums[word >> (width - 1 - bit) & 1U] +=
                    std::exp(-residuals[word] / c.noise_power);
            }
            // The search leaves out unlikely codewords, which only large LLRs can feel.
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                std::clamp(std::log(sums[1] / sums[0]), -5.0, 5.0),
                std::clamp(llrs[i * width + bit], -5.0F, 5.0F),
                0.1);
        }
    }
}

GSFIM_TEST(llrs_equal_brute_force_where_they_can)
{
    assert_llrs_are_exact({ single_user({ 4, 2, 2, 1, 2, 4 }, 100), 4, 1 }, "ml");
    // With one virtual antenna and no rotation, entries do not interfere.
    for (const int order : { 2, 4, 16 }) {
        assert_llrs_are_exact({ single_user({ 4, 2, 1, 1, 2, order, "none" }, 50), 5, 1 },
                              "ep");
    }
}

GSFIM_TEST(the_llrs_of_near_ml_are_sure_of_a_clean_signal)
{
    // With far less noise than the detector is told of, and where EP fails and the list
    // of codewords runs out of budget.
    detection_case quiet(single_user({ 8, 6, 5, 2, 5, 4, "none" }, 20), 60, 2);
    quiet.noise_power = 0.01;
    std::vector cases = { quiet };
    for (uint64_t seed = 1; seed <= 40; ++seed) { // each has a frame's budget to itself
        cases.emplace_back(single_user({ 4, 3, 2, 1, 1, 64 }, 1), 70, 1, seed);
    }
    for (const auto& c : cases) {
        const auto found = c.detect(named("near-ml"), true);
        for (size_t i = 0; i < c.sent.size(); ++i) {
            CPPUNIT_ASSERT((c.sent[i] == 1 ? found.llrs[i] : -found.llrs[i]) > 5);
        }
    }
}

GSFIM_TEST(near_ml_gives_up_where_no_codeword_fits_but_not_for_a_wrong_noise_power)
{
    detection_case c(single_user({ 4, 3, 5, 2, 5, 4 }, 20), 15, 1);
    c.noise_power /= 1000;
    CPPUNIT_ASSERT(c.detect(named("near-ml")).bits == c.sent);

    const auto hits_on_another_channel = [&](const char* name) {
        detector misled(c.config,
                        named(name, [](auto& s) { s.node_budget = 10'000'000; }));
        misled.set_channel(random_stack(c.channel.shape(), 99), c.noise_power);
        std::vector<uint8_t> bits(c.sent.size());
        misled.detect(c.received, bits);
        return misled.budget_hits();
    };
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 }, hits_on_another_channel("ml"));
    CPPUNIT_ASSERT_GREATER(uint64_t{ 0 }, hits_on_another_channel("near-ml"));
}

GSFIM_TEST(the_llrs_of_near_ml_carry_no_less_information_than_those_of_ep)
{
    for (const link_sizes& sizes : { link_sizes{ 4, 3, 5, 2, 5, 4 },
                                     { 4, 3, 2, 1, 2, 4 },
                                     { 4, 2, 8, 1, 4, 4 },
                                     { 2, 1, 2, 1, 2, 64 } }) {
        for (const double snr_db : { -4, 0, 2, 4, 7, 10 }) {
            const detection_case c(single_user(sizes, 72), snr_db, 14);
            // The cross-entropy, in bits for each bit.
            const auto loss = [&c](const char* name) {
                const std::vector<float> llrs = c.detect(named(name), true).llrs;
                double sum = 0;
                for (size_t i = 0; i < llrs.size(); ++i) {
                    sum += std::log2(1 + std::exp(c.sent[i] == 1 ? -llrs[i] : llrs[i]));
                }
                return sum / double(llrs.size());
            };
            // One bit in ten thousand that is sure and wrong would add about 0.001.
            CPPUNIT_ASSERT_LESSEQUAL(loss("ep") + 0.001, loss("near-ml"));
        }
    }
}

GSFIM_TEST(the_frame_s_budget_depends_on_neither_threads_nor_pieces)
{
    const detection_case c(single_user({ 4, 3, 5, 2, 5, 4 }, 36), 4, 20);
    const auto settings = named("near-ml", [](auto& s) { s.node_budget = 100'000; });
    const auto whole = c.detect(settings, true);
    for (const int threads : { 1, 3 }) {
        detector_settings own = settings;
        own.threads = threads;
        detector in_pieces(c.config, own);
        in_pieces.set_channel(c.channel, c.noise_power);
        auto found = whole;
        const size_t width = size_t{ 5 } * c.config.bits_per_symbol();
        for (size_t piece = 0; piece < 4; ++piece) {
            in_pieces.detect(c.received.view().slice(piece * 5 * 144, size_t{ 5 } * 144),
                             { &found.bits[piece * width], width },
                             { &found.llrs[piece * width], width });
        }
        CPPUNIT_ASSERT(found.bits == whole.bits && found.llrs == whole.llrs);
        CPPUNIT_ASSERT_GREATER(uint64_t{ 100 }, in_pieces.budget_hits());
    }
}

GSFIM_TEST(searches_that_reach_the_budget_are_counted)
{
    const link_parameters link = single_user({ 4, 3, 5, 2, 5, 4 }, 50);
    const auto few_nodes = named("ml", [](auto& s) { s.node_budget = 5; });
    const error_counts cut = simulate(link, few_nodes, 4, 1000, 700);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 700 }, cut.budget_hits);
    CPPUNIT_ASSERT_EQUAL(simulate(link, named("ep"), 4, 1000, 700).bit_errors,
                         cut.bit_errors);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 },
                         simulate(link, named("ml"), 4, 1000, 700).budget_hits);
}

GSFIM_TEST(near_ml_has_no_floor_on_long_subblocks)
{
    for (const char* rotation : { "crm", "none" }) {
        link_parameters link = single_user({ 16, 8, 8, 1, 4, 4, rotation }, 4);
        link.symbols_per_frame = 2;
        CPPUNIT_ASSERT(
            simulate(link, named("ep"), 30, 1000, 1000, "epa").subblock_errors > 30);
        CPPUNIT_ASSERT(
            simulate(link, named("near-ml"), 30, 1000, 1000, "epa").subblock_errors <= 1);
    }
}

GSFIM_TEST(near_ml_has_no_floor_where_ep_has_one)
{
    for (const auto& [sizes, snr_db] :
         { std::pair(link_sizes{ 4, 3, 2, 1, 1, 4 }, 30),
           std::pair(link_sizes{ 4, 3, 2, 1, 1, 64 }, 55),
           std::pair(link_sizes{ 4, 3, 5, 2, 2, 4 }, 30),
           std::pair(link_sizes{ 4, 2, 4, 1, 2, 64 }, 40) }) {
        link_parameters link = single_user(sizes, 8);
        link.symbols_per_frame = 1;
        const auto errors = [&, snr_db = snr_db](const char* name) {
            return simulate(link, named(name), snr_db, 1000, 1000, "epa").subblock_errors;
        };
        // What ML gets wrong here is deep fades, and near-ties in them may go either way.
        const uint64_t least = errors("ml");
        CPPUNIT_ASSERT(errors("ep") > 20 * (least + 1));
        CPPUNIT_ASSERT(double(errors("near-ml")) <= double(least) + 1 + std::sqrt(least));
    }
}

} // namespace
} // namespace gr::gsfim::core
