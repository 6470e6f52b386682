// SPDX-License-Identifier: GPL-3.0-or-later

#include "adaptation/link_adapter.h"
#include "testing/testing.h"
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config two_by_two() { return link_config(link_parameters::preset("radio-2tx")); }

GSFIM_TEST(a_flat_channel_with_equal_singular_values_is_rated_by_its_snr)
{
    const matrix_stack channel =
        matrix_stack::identity(two_by_two().equivalent_channel_shape());
    for (const double snr_db : { -10.0, 3.0, 40.0 }) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            snr_db,
            link_quality_db(two_by_two(), channel, float(std::pow(10, -snr_db / 10))),
            1e-3);
    }
}

GSFIM_TEST(a_channel_of_rank_one_is_rated_as_by_hand)
{
    // All entries are 1 and N0 is 0.01. The one mode has an SNR of 0.375·4·100, and the
    // matched filter 200. Two equal modes with that capacity have √151 − 1 each.
    matrix_stack channel(two_by_two().equivalent_channel_shape());
    std::fill(channel.view().values().begin(), channel.view().values().end(), 1);
    const double flat = (std::sqrt(151) - 1) / 0.375;
    CPPUNIT_ASSERT_DOUBLES_EQUAL(10 * std::log10(std::cbrt(flat * flat * 200)),
                                 link_quality_db(two_by_two(), channel, 0.01F),
                                 1e-3);
    for (const float noise_power : { 0.0F, 1.0F, INFINITY }) {
        CPPUNIT_ASSERT(
            std::isfinite(link_quality_db(two_by_two(), channel, noise_power)));
        CPPUNIT_ASSERT(std::isfinite(
            link_quality_db(two_by_two(), matrix_stack(channel.shape()), noise_power)));
    }
}

//! A user who loses every frame whose threshold is above its quality less \p handicap_db.
//! It reports every fifth frame, which takes three more to take effect.
struct sharp_user {
    link_adapter adapter{ mcs_table(two_by_two()) };
    double handicap_db = 0;
    uint64_t frame = 0;
    std::vector<std::pair<double, uint64_t>> history{}; // quality and damaged bytes

    //! Returns the share of the bytes that is lost, and the goodput over the best
    //! choice's.
    std::pair<double, double> run(double quality_db, int frames)
    {
        double best = 0;
        for (const mcs& scheme : mcs_table(two_by_two())) {
            best = scheme.threshold_db < quality_db - handicap_db
                       ? std::max(best, double(scheme.bytes))
                       : best;
        }
        double sent = 0;
        double lost = 0;
        for (const uint64_t end = frame + frames; frame < end; ++frame) {
            if (frame % 5 == 3) {
                adapter.take_quality(history[frame - 3].first, frame);
                adapter.take_fate({ frame - 3, history[frame - 3].second });
            }
            const mcs& scheme = adapter.choice();
            const size_t damaged =
                scheme.threshold_db < quality_db - handicap_db ? 0 : scheme.bytes;
            history.emplace_back(quality_db,
                                 (history.empty() ? 0 : history.back().second) + damaged);
            sent += double(scheme.bytes);
            lost += double(damaged);
            adapter.note_sent(frame);
        }
        return { lost / sent, (sent - lost) / frames / best };
    }
};

GSFIM_TEST(without_a_figure_it_takes_the_lowest_rate)
{
    link_adapter adapter(mcs_table(two_by_two()));
    for (int round = 0; round < 2; ++round) {
        CPPUNIT_ASSERT_EQUAL(2, adapter.choice().order);
        CPPUNIT_ASSERT_EQUAL(std::string("ldpc-1/3"), adapter.choice().code);
        adapter.take_quality(60, 0);
        CPPUNIT_ASSERT_EQUAL(256, adapter.choice().order);
        CPPUNIT_ASSERT_EQUAL(std::string("ldpc-5/6"), adapter.choice().code);
        adapter.take_quality(std::nullopt, 0);
    }
}

GSFIM_TEST(the_outer_loop_learns_a_receiver_that_is_better_or_worse_than_the_table)
{
    for (const double handicap_db : { -1.5, 0.0, 3.0, 9.0 }) {
        for (const double quality_db : { 6.0, 11.0, 17.0 }) {
            sharp_user user;
            user.handicap_db = handicap_db;
            user.run(quality_db + handicap_db, 600);
            const auto [loss, goodput] = user.run(quality_db + handicap_db, 3000);
            CPPUNIT_ASSERT_LESS(0.012, loss);
            CPPUNIT_ASSERT_GREATER(0.93, goodput);
        }
    }
}

GSFIM_TEST(an_untried_mcs_gets_one_frame_however_late_the_reports_are)
{
    link_adapter adapter(mcs_table(two_by_two()));
    adapter.take_quality(11, 0);
    const size_t usual = adapter.choice().bytes;
    uint64_t frame = 0;
    for (; frame < 300; ++frame) { // the budget for trials fills up meanwhile
        adapter.note_sent(frame);
    }
    adapter.take_fate({ frame - 1, 0 });
    int trials = 0;
    for (; frame < 400; ++frame) {
        trials += int(adapter.choice().bytes > usual);
        adapter.note_sent(frame);
    }
    CPPUNIT_ASSERT_EQUAL(1, trials);
}

GSFIM_TEST(it_settles_within_20_reports_of_a_step_of_15_db)
{
    sharp_user user;
    user.run(22, 500);
    for (const double quality_db : { 7.0, 22.0, 7.0 }) {
        user.run(quality_db, 20 * 5);
        const auto [loss, goodput] = user.run(quality_db, 300);
        CPPUNIT_ASSERT_LESS(0.02, loss);
        CPPUNIT_ASSERT_GREATER(0.85, goodput);
    }
}

} // namespace
} // namespace gr::gsfim::core
