// SPDX-License-Identifier: GPL-3.0-or-later

// The other suites would pass on scalar code alone, too.

#include "testing/testing.h"
#include <gnuradio/gsfim/core/simd.h>
#include <string>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(neon_is_the_default_and_is_tested)
{
    CPPUNIT_ASSERT_EQUAL(std::string("neon"), simd_target());
    int on_neon = 0;
    on_every_simd_target([&] { on_neon += simd_target() == "neon" ? 1 : 0; });
    CPPUNIT_ASSERT_EQUAL(1, on_neon);
}

} // namespace
} // namespace gr::gsfim::core
