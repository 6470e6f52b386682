// SPDX-License-Identifier: GPL-3.0-or-later

// Single and double precision break near-ties differently, and an iteration then goes its
// own way. So a fast version may differ from its plain one in a few hard subblocks.

#include "testing/detection.h"
#include <fmt/format.h>
#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace gr::gsfim::core {
namespace {

struct sized_case {
    link_sizes sizes;
    double snr_db;
};

const sized_case varied_links[] = {
    { { 4, 3, 5, 2, 5, 4 }, 6 },         { { 4, 2, 8, 1, 4, 4 }, 3 },
    { { 2, 1, 3, 2, 6, 64 }, 14 },       { { 3, 2, 3, 1, 2, 16, "vandermonde" }, 14 },
    { { 4, 2, 4, 2, 4, 2, "none" }, 5 }, { { 1, 1, 4, 4, 4, 16 }, 20 },
    { { 8, 2, 1, 1, 1, 1 }, 8 },         { { 1, 1, 40, 1, 9, 256 }, 18 },
};

//! 19 channels leave some over on every instruction set.
std::vector<detection_case> varied_cases(int rounds)
{
    std::vector<detection_case> cases;
    for (const auto& [sizes, snr_db] : varied_links) {
        cases.emplace_back(single_user(sizes, 19), snr_db, rounds);
    }
    link_parameters own_tables = single_user({ 4, 2, 5, 2, 4, 4 }, 19);
    own_tables.antenna_table = { { 3, 4 }, { 0, 4 }, { 1, 2 }, { 1, 3 } };
    own_tables.subcarrier_table = { { 2, 3 }, { 0, 3 } };
    cases.emplace_back(own_tables, 3, rounds);
    return cases;
}

void assert_agrees(const detection_case& c, detector_settings settings, double share)
{
    const std::string name = settings.name;
    settings.name += "-plain";
    const auto plain = c.detect(settings).bits;
    settings.name = name;
    on_every_simd_target([&] {
        const uint64_t differing = c.differences(plain, c.detect(settings).bits);
        CPPUNIT_ASSERT_MESSAGE(
            fmt::format("{} of {} subblocks differ, with Nf = {} and Ns = {}",
                        differing,
                        c.subblocks(),
                        c.config.subblock_size(),
                        c.config.virtual_antennas()),
            double(differing) <= share * double(c.subblocks()));
    });
}

GSFIM_TEST(admm_agrees)
{
    for (const auto& c : varied_cases(16)) {
        assert_agrees(c, named("admm"), 0.01);
    }
}

GSFIM_TEST(admm_agrees_with_every_option)
{
    const detection_case c(single_user({ 4, 2, 5, 2, 5, 4 }, 19), 2, 16);
    const auto usual = c.detect(named("admm", [](auto& s) { s.iterations = 4; })).bits;
    const std::function<void(detector_settings&)> changes[] = {
        [](auto& s) { s.starts = 3; },     [](auto& s) { s.warm_start = false; },
        [](auto& s) { s.polish = false; }, [](auto& s) { s.cardinality = true; },
        [](auto& s) { s.rho_x = 0.3; },    [](auto& s) { s.rho_r = 9; },
        [](auto& s) { s.rho_z = 0.2; },
    };
    for (const auto& change : changes) {
        auto settings = named("admm", change);
        settings.iterations = 4;
        assert_agrees(c, settings, 0.01);
        CPPUNIT_ASSERT(c.detect(settings).bits != usual);
    }
}

GSFIM_TEST(admm_agrees_on_large_subblocks)
{
    assert_agrees({ single_user({ 16, 8, 8, 1, 4, 4 }, 5), 6, 8 }, named("admm"), 0.03);
    assert_agrees({ single_user({ 32, 16, 2, 1, 2, 4 }, 5), 11, 8 }, named("admm"), 0.03);
    assert_agrees({ single_user({ 64, 20, 1, 1, 2, 2 }, 5), 7, 8 }, named("admm"), 0.03);
}

GSFIM_TEST(obmmse_agrees)
{
    for (const auto& c : varied_cases(6)) {
        for (const double threshold : { 0, 1, 3 }) {
            assert_agrees(
                c, named("obmmse", [&](auto& s) { s.threshold = threshold; }), 0.01);
        }
    }
}

GSFIM_TEST(smmp_agrees)
{
    for (const auto& c : varied_cases(8)) {
        for (const int children : { 1, 3, 7 }) {
            assert_agrees(
                c, named("smmp", [&](auto& s) { s.children = children; }), 0.01);
        }
    }
    // This tree outgrows the limit on candidates.
    assert_agrees({ single_user({ 8, 5, 4, 2, 4, 4 }, 3), 8, 2 },
                  named("smmp", [](auto& s) { s.children = 4; }),
                  0);
}

GSFIM_TEST(ep_agrees)
{
    for (const auto& c : varied_cases(16)) {
        assert_agrees(c, named("ep"), 0.02);
    }
}

GSFIM_TEST(the_llrs_of_ep_agree)
{
    for (const auto& c : varied_cases(8)) {
        const auto plain = c.detect(named("ep-plain"), true).llrs;
        on_every_simd_target([&] {
            const auto fast = c.detect(named("ep"), true);
            CPPUNIT_ASSERT(fast.bits == c.detect(named("ep")).bits);
            size_t differing = 0;
            for (size_t i = 0; i < plain.size(); ++i) {
                differing +=
                    std::abs(fast.llrs[i] - plain[i]) < 0.02 + 0.03 * std::abs(plain[i])
                        ? 0
                        : 1;
            }
            CPPUNIT_ASSERT_MESSAGE(fmt::format("{} of {}", differing, plain.size()),
                                   differing <= plain.size() / 50);
        });
    }
}

} // namespace
} // namespace gr::gsfim::core
