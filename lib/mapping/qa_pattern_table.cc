// SPDX-License-Identifier: GPL-3.0-or-later

#include "mapping/pattern_graph.h"
#include "testing/testing.h"
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! All combinations in lexicographic order, by the standard library's permutations.
std::vector<pattern> combinations(int positions, int active)
{
    std::vector<bool> chosen(positions);
    std::fill_n(chosen.begin(), active, true);
    std::vector<pattern> all;
    do {
        pattern set = 0;
        for (int position = 0; position < positions; ++position) {
            set |= chosen[position] ? only(position) : 0;
        }
        all.push_back(set);
    } while (std::prev_permutation(chosen.begin(), chosen.end()));
    return all;
}

std::vector<pattern_table> small_tables()
{
    std::vector<pattern_table> tables = {
        { 5, 2, { { 3, 4 }, { 0, 4 }, { 2, 1 }, { 1, 3 } } },
    };
    for (int positions = 1; positions <= 8; ++positions) {
        for (int active = 1; active <= positions; ++active) {
            tables.emplace_back(positions, active);
        }
    }
    return tables;
}

GSFIM_TEST(tables_hold_the_first_combinations)
{
    // (16, 8) and (18, 7) are too large for memory, and are ranked arithmetically.
    for (const auto& [positions, active, bits] : { std::tuple(5, 2, 3),
                                                   std::tuple(4, 3, 2),
                                                   std::tuple(1, 1, 0),
                                                   std::tuple(16, 8, 13),
                                                   std::tuple(18, 7, 14) }) {
        const pattern_table table(positions, active);
        CPPUNIT_ASSERT_EQUAL(bits, table.bits());
        const auto all = combinations(positions, active);
        for (uint64_t index = 0; index < all.size(); ++index) {
            if (index < table.size()) {
                CPPUNIT_ASSERT_EQUAL(all[index], table.at(index));
                CPPUNIT_ASSERT(table.find(all[index]) == index);
            } else {
                CPPUNIT_ASSERT_EQUAL(table.size(), table.find(all[index]));
            }
        }
        CPPUNIT_ASSERT_EQUAL(table.size(), table.find(0));
        CPPUNIT_ASSERT_EQUAL(table.size(), table.find(all.back() << 1));
    }
}

GSFIM_TEST(the_largest_table_round_trips)
{
    const pattern_table table(64, 32);
    CPPUNIT_ASSERT_EQUAL(60, table.bits()); // C(64, 32) is 1.83e18
    CPPUNIT_ASSERT_EQUAL(pattern{ 0xFFFFFFFF }, table.at(0));
    for (uint64_t index = table.size() - 1; index > 0; index /= 3) {
        CPPUNIT_ASSERT(table.find(table.at(index)) == index);
    }
}

GSFIM_TEST(own_tables_keep_their_order_and_are_checked)
{
    const pattern_table table(4, 2, { { 3, 2 }, { 0, 1 } });
    CPPUNIT_ASSERT_EQUAL(pattern{ 0b1100 }, table.at(0));
    CPPUNIT_ASSERT(table.find(0b0011) == 1U);
    CPPUNIT_ASSERT_EQUAL(table.size(), table.find(0b0101));

    assert_refused("power of two", [] { pattern_table(4, 1, { { 0 }, { 1 }, { 2 } }); });
    assert_refused("same pattern", [] { pattern_table(4, 2, { { 0, 1 }, { 1, 0 } }); });
    assert_refused("once each", [] { pattern_table(4, 2, { { 1, 1 } }); });
    assert_refused("position -1", [] { pattern_table(4, 1, { { -1 } }); });
}

GSFIM_TEST(extensions_equal_brute_force)
{
    for (const auto& table : small_tables()) {
        for (pattern partial = 0; partial < only(table.positions()); ++partial) {
            pattern expected = 0;
            for (uint64_t index = 0; index < table.size(); ++index) {
                expected |= (table.at(index) & partial) == partial ? table.at(index) : 0;
            }
            CPPUNIT_ASSERT_EQUAL(expected & ~partial, table.extensions(partial));
        }
    }
}

GSFIM_TEST(the_heaviest_pattern_equals_brute_force)
{
    uint64_t seed = 0;
    for (const auto& table : small_tables()) {
        pattern_graph graph(table);
        for (int trial = 0; trial < 20; ++trial) {
            const auto values = random_signal(table.positions(), 1, ++seed);
            std::vector<double> weights;
            for (const sample value : values.view().values()) {
                weights.push_back(value.real());
            }
            std::pair<double, pattern> best{ -INFINITY, 0 };
            for (uint64_t index = 0; index < table.size(); ++index) {
                double sum = 0;
                for (const int position : active_in(table.at(index))) {
                    sum += weights[position];
                }
                best = std::max(best, { sum, table.at(index) });
            }
            CPPUNIT_ASSERT_EQUAL(best.second, graph.heaviest(weights.data()));
        }
    }
}

} // namespace
} // namespace gr::gsfim::core
