// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <cmath>
#include <complex>
#include <utility>

namespace gr::gsfim::core {
namespace {

rotation rotation_of(int size, const char* name)
{
    return rotation(link_config(single_user({ size, 1, 1, 1, 1, 4, name })));
}

GSFIM_TEST(crm_matches_equation_11_worked_by_hand)
{
    const float c = std::sqrt(3.0F) / 2;
    const sample p(c, 0.5);  // e^j30°
    const sample q(0.5, c);  // j·e^-j30°
    const sample r(-0.5, c); // j·e^j30°
    const sample s(c, -0.5); // e^-j30°
    const sample expected[4][4] = {
        { p, q, p, q }, { r, s, r, s }, { p, q, -p, -q }, { r, s, -r, -s }
    };
    const rotation four = rotation_of(4, "crm");
    const rotation eight = rotation_of(8, "crm");
    for (int row = 0; row < 4; ++row) {
        for (int column = 0; column < 4; ++column) {
            const sample entry = expected[row][column];
            CPPUNIT_ASSERT(std::abs(four(row, column) - entry / 2.0F) < 1e-6);
            CPPUNIT_ASSERT(std::abs(eight(row + 4, column) - entry / std::sqrt(8.0F)) <
                           1e-6);
            CPPUNIT_ASSERT(
                std::abs(eight(row + 4, column + 4) + entry / std::sqrt(8.0F)) < 1e-6);
        }
    }
}

GSFIM_TEST(vandermonde_matches_its_definition)
{
    // Row 0, column 1 of three turns by 30°, and row 2, column 1 by 270°.
    const rotation three = rotation_of(3, "vandermonde");
    CPPUNIT_ASSERT(std::abs(three(0, 1) - sample(0.5, 0.5F / std::sqrt(3.0F))) < 1e-6);
    CPPUNIT_ASSERT(std::abs(three(2, 1) - sample(0, -1 / std::sqrt(3.0F))) < 1e-6);
}

GSFIM_TEST(rotations_are_unitary)
{
    for (const auto& [size, name] : { std::pair(1, "crm"),
                                      std::pair(2, "crm"),
                                      std::pair(32, "crm"),
                                      std::pair(6, "vandermonde"),
                                      std::pair(3, "none") }) {
        const rotation a = rotation_of(size, name);
        for (int i = 0; i < size; ++i) {
            for (int j = 0; j < size; ++j) {
                sample product = 0;
                for (int k = 0; k < size; ++k) {
                    product += std::conj(a(k, i)) * a(k, j);
                }
                CPPUNIT_ASSERT(std::abs(product - sample(i == j ? 1 : 0)) < 1e-5);
            }
        }
    }
}

GSFIM_TEST(each_antenna_of_each_subblock_is_rotated_alone)
{
    const rotation a = rotation_of(4, "crm");
    signal_buffer in(8, 3);
    in.view()(5, 2) = 2;
    signal_buffer expected(8, 3);
    for (int row = 0; row < 4; ++row) {
        expected.view()(4 + row, 2) = 2.0F * a(row, 1);
    }
    signal_buffer out = random_signal(8, 3, 1);
    a.apply(in, out);
    CPPUNIT_ASSERT(largest_difference(expected, out) < 1e-6);
}

GSFIM_TEST(position_f_of_subblock_g_goes_to_g_plus_f_times_the_count)
{
    const link_config config(single_user({ 2, 1, 1, 1, 1, 4 }, 3));
    const auto in = random_signal(12, 2, 1);
    signal_buffer out(12, 2);
    interleave(config, in, out);
    const int sources[] = { 0, 2, 4, 1, 3, 5, 6, 8, 10, 7, 9, 11 };
    for (int k = 0; k < 12; ++k) {
        CPPUNIT_ASSERT_EQUAL(in.view()(sources[k], 1), out.view()(k, 1));
    }
    signal_buffer back(12, 2);
    deinterleave(config, out, back);
    CPPUNIT_ASSERT_EQUAL(0.0, largest_difference(in, back));
}

} // namespace
} // namespace gr::gsfim::core
