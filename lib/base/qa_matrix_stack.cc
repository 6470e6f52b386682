// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/simd.h>
#include <string>
#include <vector>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(products_equal_the_plain_sums)
{
    on_every_simd_target([] {
        for (const int rows : { 1, 3, 8, 21 }) {
            const auto stack = random_stack({ 3, rows, 5 }, rows);
            const auto in = random_signal(18, 5, 1);
            signal_buffer expected(18, rows);
            for (int i = 0; i < 18; ++i) {
                for (int row = 0; row < rows; ++row) {
                    for (int column = 0; column < 5; ++column) {
                        expected.view()(i, row) +=
                            stack(i % 3, row, column) * in.view()(i, column);
                    }
                }
            }
            signal_buffer out(18, rows);
            stack.multiply(in, out);
            CPPUNIT_ASSERT(largest_difference(expected, out) < 1e-5);
        }
    });
}

GSFIM_TEST(arrays_are_read_row_by_row)
{
    const std::vector<sample> values = { 1, 2, 3, 4, 5, 6 };
    CPPUNIT_ASSERT_EQUAL(sample(4), matrix_stack({ 1, 2, 3 }, values)(0, 1, 0));
    assert_refused("expected 8 values", [&] { matrix_stack({ 2, 2, 2 }, values); });
}

GSFIM_TEST(a_simd_target_can_be_forced)
{
    std::vector<std::string> seen;
    on_every_simd_target([&] { seen.insert(seen.begin(), simd_target()); });
    CPPUNIT_ASSERT(seen == simd_targets());
    assert_refused("no SIMD target", [] { set_simd_target("mmx"); });
}

} // namespace
} // namespace gr::gsfim::core
