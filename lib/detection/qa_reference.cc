// SPDX-License-Identifier: GPL-3.0-or-later

// Subblock error rates against those of an independent double-precision model, for
// channels with independent CN(0, 1) entries that are new for each subblock.
//
// By default only the rows that take a moment are run. With GSFIM_FULL_REFERENCE set, all
// are, to the reference's own number of errors, and each result is printed.

#include "testing/detection.h"
#include <fmt/format.h>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace gr::gsfim::core {
namespace {

struct reference_row {
    link_sizes sizes;
    std::string detector;
    int setting; //!< ADMM's starts, sMMP's children or EP's iterations
    double snr_db;
    uint64_t errors;
    uint64_t subblocks;
};

const reference_row reference_rows[] = {
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ml", 0, 4, 400, 2274 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ml", 0, 6, 400, 13898 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ml", 0, 8, 400, 241756 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ml", 0, 9, 246, 1000000 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "obmmse", 0, 4, 400, 1430 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "obmmse", 0, 6, 400, 8213 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "obmmse", 0, 8, 400, 102652 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 1, 4, 400, 1383 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 1, 6, 400, 5047 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 1, 8, 400, 39138 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 1, 10, 400, 328281 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 5, 4, 400, 1802 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 5, 6, 400, 9417 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "admm", 5, 8, 400, 126567 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ep", 8, 4, 400, 1705 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ep", 8, 6, 400, 7857 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ep", 8, 8, 400, 67882 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "ep", 8, 10, 400, 445201 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "smmp", 1, 8, 400, 1579 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "smmp", 1, 20, 400, 3442 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "smmp", 3, 8, 400, 46364 },
    { { 4, 3, 5, 2, 5, 4, "crm" }, "smmp", 3, 20, 65, 100000 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "ml", 0, 4, 400, 1122 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "ml", 0, 8, 400, 11351 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "ml", 0, 12, 400, 344790 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "obmmse", 0, 4, 400, 743 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "obmmse", 0, 8, 400, 5785 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "separate", 0, 4, 400, 997 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "separate", 0, 8, 400, 8869 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "separate", 0, 12, 400, 214786 },
    { { 4, 3, 5, 2, 5, 4, "none" }, "separate", 0, 16, 14, 300000 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "ml", 0, 18, 400, 9555 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "ml", 0, 20, 204, 60000 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "obmmse", 0, 18, 400, 3794 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "obmmse", 0, 20, 400, 20120 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "admm", 5, 18, 400, 8724 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "admm", 5, 20, 380, 100000 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "admm", 5, 22, 12, 100000 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "ep", 8, 18, 400, 8192 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "ep", 8, 20, 400, 76927 },
    { { 4, 3, 5, 2, 5, 64, "crm" }, "ep", 8, 22, 136, 200000 },
    { { 2, 1, 8, 1, 4, 4, "none" }, "ml", 0, 2, 400, 4300 },
    { { 2, 1, 8, 1, 4, 4, "none" }, "ml", 0, 6, 400, 60777 },
    { { 2, 1, 8, 1, 4, 4, "none" }, "ml", 0, 10, 87, 300000 },
    { { 2, 1, 8, 1, 4, 4, "crm" }, "ml", 0, 2, 400, 7578 },
    { { 2, 1, 8, 1, 4, 4, "crm" }, "ml", 0, 6, 368, 300000 },
    { { 2, 1, 8, 1, 4, 4, "crm" }, "ml", 0, 10, 2, 300000 },
    { { 4, 2, 8, 1, 4, 4, "none" }, "ml", 0, 2, 400, 2299 },
    { { 4, 2, 8, 1, 4, 4, "none" }, "ml", 0, 6, 400, 28184 },
    { { 4, 2, 8, 1, 4, 4, "none" }, "ml", 0, 10, 182, 300000 },
    { { 4, 2, 8, 1, 4, 4, "crm" }, "ml", 0, 2, 400, 7483 },
    { { 4, 2, 8, 1, 4, 4, "crm" }, "ml", 0, 6, 74, 300000 },
    { { 4, 2, 8, 1, 4, 4, "crm" }, "ml", 0, 10, 0, 300000 },
    { { 2, 1, 8, 1, 4, 4, "crm" }, "ep", 8, 2, 400, 4421 },
    { { 2, 1, 8, 1, 4, 4, "crm" }, "ep", 8, 4, 400, 12319 },
    { { 2, 1, 8, 1, 4, 4, "crm" }, "ep", 8, 6, 230, 20000 },
    { { 4, 2, 8, 1, 4, 4, "crm" }, "ep", 8, 2, 400, 4877 },
    { { 4, 2, 8, 1, 4, 4, "crm" }, "ep", 8, 4, 271, 20000 },
    { { 4, 2, 8, 1, 4, 4, "crm" }, "ep", 8, 6, 51, 20000 },
    { { 8, 4, 8, 1, 4, 4, "crm" }, "ep", 8, 2, 400, 2428 },
    { { 8, 4, 8, 1, 4, 4, "crm" }, "ep", 8, 4, 308, 20000 },
    { { 8, 4, 8, 1, 4, 4, "crm" }, "ep", 8, 6, 11, 20000 },
};

detector_settings settings_of(const reference_row& row)
{
    if (row.detector == "separate") { // the reference tries every antenna pattern
        return named("obmmse", [](auto& s) {
            s.separate = true;
            s.threshold = 0;
        });
    }
    detector_settings settings = named(row.detector.c_str());
    if (row.detector == "admm") {
        settings.starts = row.setting;
    } else if (row.detector == "smmp") {
        settings.children = row.setting;
    } else if (row.detector == "ep") {
        settings.iterations = row.setting;
    }
    return settings;
}

//! How much worse than the row, in standard deviations of both runs' counts together.
double deviations_worse(const reference_row& row, const error_counts& own)
{
    const auto n = double(own.subblocks);
    const auto reference_n = double(row.subblocks);
    const double pooled = double(own.subblock_errors + row.errors) / (n + reference_n);
    const double gap = double(own.subblock_errors) / n - double(row.errors) / reference_n;
    return gap == 0 ? 0 : gap / std::sqrt(pooled * (1 / n + 1 / reference_n));
}

GSFIM_TEST(error_rates_match_or_beat_the_reference)
{
    const bool is_full = std::getenv("GSFIM_FULL_REFERENCE") != nullptr;
    for (const auto& row : reference_rows) {
        if (!is_full && row.subblocks > 50000) {
            continue;
        }
        link_parameters link = single_user(row.sizes, 64);
        link.symbols_per_frame = 1;
        const error_counts own =
            simulate(link, settings_of(row), row.snr_db, 400, row.subblocks * 2);
        const auto report = fmt::format(
            "Nf={} Ns={} M={} {} {}({}) at {} dB: {:.3g} for {:.3g}, {:+.1f} deviations",
            row.sizes.nf,
            row.sizes.ns,
            row.sizes.m,
            row.sizes.rotation,
            row.detector,
            row.setting,
            row.snr_db,
            double(own.subblock_errors) / double(own.subblocks),
            double(row.errors) / double(row.subblocks),
            deviations_worse(row, own));
        if (is_full) {
            fmt::print("{}\n", report);
        }
        CPPUNIT_ASSERT_MESSAGE(report, deviations_worse(row, own) <= 4);
        // Nothing beats maximum likelihood, so the channel or the noise would be wrong.
        CPPUNIT_ASSERT_MESSAGE(report,
                               row.detector != "ml" || deviations_worse(row, own) >= -4);
    }
}

} // namespace
} // namespace gr::gsfim::core
