// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/channel_predictor.h"
#include "testing/walker.h"
#include <cmath>
#include <complex>
#include <memory>
#include <utility>

namespace gr::gsfim::core {
namespace {

double in_db(double power) { return 10 * std::log10(power); }

struct misses_db {
    double last, predicted, expected;
};

//! Soundings come every 5 ms ± 30%, and a share of their reports is \p lost.
misses_db follow(walker user, double horizon, double lost = 0, double gain_range_db = 0)
{
    channel_predictor predictor(user.config);
    misses_db sums{};
    double time = 0;
    constexpr int warm_up = 15;
    constexpr int counted = 60;
    for (int reports = 0; reports < warm_up + counted;) {
        time += 0.005 * (0.7 + 0.6 * user.uniform());
        if (user.uniform() < lost) {
            continue;
        }
        const auto report = std::make_shared<const channel_report>(
            user.report(time, float(std::pow(10, gain_range_db * user.uniform() / 20))));
        predictor.add(time, report);
        if (++reports > warm_up) {
            const auto forecast = predictor.predict(time + horizon);
            sums.last += user.missed_by(report->channel, time + horizon) / counted;
            sums.predicted +=
                user.missed_by(forecast.report->channel, time + horizon) / counted;
            sums.expected += forecast.error / counted;
        }
    }
    return { in_db(sums.last), in_db(sums.predicted), in_db(sums.expected) };
}

GSFIM_TEST(a_report_s_phase_and_timing_are_found)
{
    for (const double delay : { 0.0, 0.3, -7.0, 40.5, -200.0 }) {
        walker user(jakes_shifts(0), -100);
        user.phase = 0.4;
        user.delay = delay;
        const phase_ramp found = phase_ramp::between(
            user.at(0), user.as_heard(user.at(0)), subcarrier_frequencies(user.config));
        CPPUNIT_ASSERT_DOUBLES_EQUAL(-delay, found.per_subcarrier * 512, 1e-3);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            0, std::abs(phasor(found.at_dc) - phasor(0.4)), 1e-3);
    }
}

GSFIM_TEST(a_still_channel_gets_the_mean_of_twelve_reports_whatever_their_gains)
{
    for (const double gain_range_db : { 0, 40 }) {
        for (const double noise_db : { -30, -15 }) {
            const misses_db missed =
                follow(walker(jakes_shifts(0), noise_db), 0.02, 0.2, gain_range_db);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(missed.last - in_db(12), missed.predicted, 0.5);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(missed.predicted, missed.expected, 1.5);
        }
    }
}

GSFIM_TEST(jakes_fading_is_predicted_nearly_as_well_as_theory_allows)
{
    // At 10 Hz and 10 ms the last report misses 1 − J0²(0.2π) = -7.4 dB. The Wiener
    // filter that knows J0 misses -21.7 dB, from 12 even reports with a known phase and
    // timing.
    const misses_db missed = follow(walker(jakes_shifts(10), -30), 0.01);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(-7.4, missed.last, 1.5);
    CPPUNIT_ASSERT_LESS(-21.7 + 4, missed.predicted);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(missed.predicted, missed.expected, 2.5);

    const misses_db lossy = follow(walker(jakes_shifts(10), -30), 0.01, 0.3);
    CPPUNIT_ASSERT_LESS(lossy.last - 8, lossy.predicted);
    const misses_db with_agc = follow(walker(jakes_shifts(10), -30), 0.01, 0, 40);
    CPPUNIT_ASSERT_LESS(with_agc.last - 5, with_agc.predicted);
}

GSFIM_TEST(pure_doppler_tones_are_followed)
{
    // Two equal waves 2f apart leave sin²(2πf·t) of the channel outside the last report.
    const misses_db missed = follow(walker({ 3, 19 }, -35), 0.0073);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        in_db(std::pow(std::sin(2 * M_PI * 8 * 0.0073), 2)), missed.last, 2);
    CPPUNIT_ASSERT_LESS(missed.last - 10, missed.predicted);
    // One wave only turns the common phase, however fast.
    CPPUNIT_ASSERT_LESS(-40.0, follow(walker({ 333 }, -35), 0.0073).predicted);
}

GSFIM_TEST(it_is_never_worse_than_the_last_report)
{
    for (const double doppler_hz : { 0.5, 3.0, 25.0, 60.0, 150.0, 3000.0 }) {
        for (const auto& [noise_db, horizon] :
             { std::pair(-35, 0.002), { -12, 0.006 }, { -25, 0.05 } }) {
            const misses_db missed =
                follow(walker(jakes_shifts(doppler_hz), noise_db), horizon, 0.1);
            CPPUNIT_ASSERT_LESS(missed.last + 0.1, missed.predicted);
            CPPUNIT_ASSERT_GREATER(missed.predicted - 3, missed.expected);
        }
    }
}

GSFIM_TEST(a_channel_that_jumps_leaves_its_history_behind)
{
    walker before(jakes_shifts(0), -30, 1);
    walker after(jakes_shifts(0), -30, 2);
    channel_predictor predictor(before.config);
    for (int i = 0; i < 24; ++i) {
        walker& user = i < 18 ? before : after;
        predictor.add(i * 0.005,
                      std::make_shared<channel_report>(user.report(i * 0.005)));
        const auto forecast = predictor.predict(i * 0.005 + 0.01);
        CPPUNIT_ASSERT_LESS(-29.5, in_db(user.missed_by(forecast.report->channel, 0)));
    }
}

} // namespace
} // namespace gr::gsfim::core
