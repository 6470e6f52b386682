// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/detection.h"
#include <fmt/format.h>
#include <cmath>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! Bits grouped by their predicted error probability must err at that rate, within a
//! factor of 2. Each group holds hundreds of errors, so chance moves it by about 10%.
void assert_calibrated(const char* name,
                       const link_sizes& sizes,
                       double snr_db,
                       int subblocks)
{
    const detection_case c(single_user(sizes, subblocks / 10), snr_db, 10);
    const auto llrs = c.detect(named(name), true).llrs;
    for (const auto& [low, high] :
         { std::pair(1e-3, 1e-2), std::pair(1e-2, 0.1), std::pair(0.1, 0.3) }) {
        double predicted = 0;
        double errors = 0;
        for (size_t i = 0; i < llrs.size(); ++i) {
            const double probability = 1 / (1 + std::exp(std::abs(llrs[i])));
            if (probability >= low && probability < high) {
                predicted += probability;
                errors += (llrs[i] > 0) != (c.sent[i] == 1) ? 1 : 0;
            }
        }
        CPPUNIT_ASSERT_MESSAGE(
            fmt::format("from {}: {} errors for {} predicted", low, errors, predicted),
            predicted > 50 && errors > predicted / 2 && errors < 2 * predicted);
    }
}

GSFIM_TEST(the_llrs_of_ep_are_calibrated)
{
    assert_calibrated("ep", { 4, 3, 5, 2, 5, 4 }, 4, 20000);
    assert_calibrated("ep", { 4, 3, 5, 2, 5, 4 }, 7, 80000);
    assert_calibrated("ep", { 4, 3, 5, 2, 5, 64 }, 17, 40000);
    assert_calibrated("ep", { 4, 2, 8, 1, 4, 4 }, 3, 60000);
    assert_calibrated("ep", { 8, 4, 8, 1, 4, 4 }, 3.5, 40000);
    assert_calibrated("ep", { 8, 6, 5, 2, 5, 4 }, 5.5, 30000);
}

GSFIM_TEST(the_llrs_of_near_ml_are_calibrated)
{
    assert_calibrated("near-ml", { 4, 3, 5, 2, 5, 4 }, 5, 30000);
    assert_calibrated("near-ml", { 4, 3, 2, 1, 2, 4 }, 6, 30000);
}

} // namespace
} // namespace gr::gsfim::core
