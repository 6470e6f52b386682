// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "framing/channel_predictor.h"
#include "framing/frame_scheduler.h"
#include "framing/orthogonal_pilots.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>
#include <random>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config walkers_link()
{
    link_parameters parameters = link_parameters::preset("radio-4tx");
    parameters.data_subcarriers = 96;
    return link_config(parameters);
}

double in_db(double power) { return 10 * std::log10(power); }

//! A channel of unit power, and a receiver with a new phase and timing for each report.
struct walker {
    //! Each of \p shifts, in Hz, has a wave with random gains and a delay of its own.
    walker(std::vector<double> shifts, double noise_db, uint64_t seed = 1)
        : shifts(std::move(shifts)),
          noise(std::pow(10, noise_db / 10)),
          waves(random_stack({ int(this->shifts.size()), 2, 4 }, seed)),
          dice(seed)
    {
        scale_values(waves.view(),
                     float(std::sqrt(8 / energy_of(waves.view().values()))));
    }

    double uniform() { return double(dice()) / 4294967296.0; }

    matrix_stack at(double time) const
    {
        matrix_stack channel(report_shape(config));
        for (int wave = 0; wave < waves.subcarriers(); ++wave) {
            for (int k = 0; k < channel.subcarriers(); ++k) {
                const auto turn =
                    sample(phasor(shifts[wave] * time + (wave * 7 % 5) * k / 96.0));
                for (int entry = 0; entry < 8; ++entry) {
                    channel.matrix(k)[entry] += turn * waves.matrix(wave)[entry];
                }
            }
        }
        return channel;
    }

    channel_report report(double time, float gain = 1)
    {
        matrix_stack channel = at(time);
        random_draw(dice(), random_purpose::noise, 0)
            .add_gaussian(float(noise), channel.view().values());
        phase = uniform();
        delay = std::floor(21 * uniform()) - 10 + 50 * time;
        channel = as_heard(std::move(channel));
        scale_values(channel.view(), gain);
        // As after smoothing, the error is 6 dB less than that of plain least squares.
        const double plain = orthogonal_pilots::for_sounding(config).noise_gain();
        return { 0, 0, channel, float(4 * noise / plain * gain * gain) };
    }

    matrix_stack as_heard(matrix_stack channel) const
    {
        const std::vector<int> frequencies = subcarrier_frequencies(config);
        for (int k = 0; k < channel.subcarriers(); ++k) {
            scale_values(channel.view().slice(k, 1),
                         sample(phasor(phase - delay * frequencies[k] / 512)));
        }
        return channel;
    }

    //! The share of the channel that lies outside \p guess, subcarrier by subcarrier.
    double missed_by(const matrix_stack& guess, double time) const
    {
        const matrix_stack truth = at(time);
        double caught = 0;
        for (int k = 0; k < truth.subcarriers(); ++k) {
            const auto own = guess.view().slice(k, 1).values();
            caught += std::norm(inner_product(own, truth.view().slice(k, 1).values())) /
                      energy_of(own);
        }
        return 1 - caught / energy_of(truth.view().values());
    }

    link_config config = walkers_link();
    std::vector<double> shifts;
    double noise;
    matrix_stack waves;
    std::mt19937 dice;
    double phase = 0;
    double delay = 0; // in samples
};

//! Waves from all around, whose autocorrelation is J0.
std::vector<double> jakes_shifts(double doppler_hz)
{
    std::vector<double> shifts(40);
    for (size_t wave = 0; wave < shifts.size(); ++wave) {
        shifts[wave] = doppler_hz * std::cos(M_PI * (double(wave) + 0.5) / 40);
    }
    return shifts;
}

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
        CPPUNIT_ASSERT_DOUBLES_EQUAL(0, std::remainder(found.at_dc - 0.4, 1), 1e-4);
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

//! A base station whose users' reports arrive two frames after their soundings.
struct walked_station {
    explicit walked_station(const frame_settings& settings)
        : scheduler(walkers_link(), settings)
    {
    }

    frame_plan step(std::vector<walker>& users, size_t waiting_for_user_1 = 5000)
    {
        if (const size_t frames = times.size(); frames >= 2 && !users.empty()) {
            for (int user = 0; user < 2; ++user) {
                channel_report report = users[user].report(times[frames - 2]);
                report.user = user;
                report.frame = uint32_t(frames - 2);
                scheduler.take_report(report);
            }
        }
        std::vector<user_queue> queues{ { bytes },
                                        { { bytes.data(), waiting_for_user_1 } } };
        const frame_plan plan = scheduler.next_frame(queues).value();
        times.push_back(plan.time);
        return plan;
    }

    frame_scheduler scheduler;
    std::vector<double> times;
    std::vector<uint8_t> bytes = std::vector<uint8_t>(5000);
};

std::vector<walker> walkers_at(double doppler_hz)
{
    return { walker(jakes_shifts(doppler_hz), -35, 1),
             walker(jakes_shifts(doppler_hz), -35, 2) };
}

frame_settings eager_frames()
{
    frame_settings settings;
    settings.sounding_interval = 0;
    return settings;
}

GSFIM_TEST(users_take_turns_while_the_channel_is_too_fast)
{
    frame_settings settings = eager_frames();
    settings.patience = 0.001;
    walked_station station(settings);
    const auto run = [&](double doppler_hz) {
        std::vector<walker> users = walkers_at(doppler_hz);
        for (int frame = 0; frame < 30; ++frame) {
            station.step(users);
        }
        return station.scheduler.counts();
    };
    const framer_counts calm = run(10);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 }, calm.frames_in_turn);

    const framer_counts before = run(150);
    std::vector<walker> users = walkers_at(150);
    for (int frame = 0; frame < 10; ++frame) {
        const frame_plan plan = station.step(users);
        CPPUNIT_ASSERT((plan.header.users[0].bytes > 0) !=
                       (plan.header.users[1].bytes > 0));
        // Each user's columns have the link's stated energy: 1 for each on this link.
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            4, energy_of(plan.weights->view().values()) / 96, 1e-3);
    }
    const framer_counts after = station.scheduler.counts();
    CPPUNIT_ASSERT_EQUAL(before.frames_in_turn + 10, after.frames_in_turn);
    for (int user = 0; user < 2; ++user) {
        CPPUNIT_ASSERT_EQUAL(5 * station.scheduler.encoder().capacity(user),
                             size_t(after.users[user].bytes - before.users[user].bytes));
        CPPUNIT_ASSERT(after.users[user].is_served);
        CPPUNIT_ASSERT_EQUAL(calm.users[user].dropped_bytes,
                             after.users[user].dropped_bytes);
    }
    for (int frame = 0; frame < 2; ++frame) {
        CPPUNIT_ASSERT(station.step(users, 0).header.users[0].bytes > 0);
    }

    const uint64_t turns = run(0).frames_in_turn;
    CPPUNIT_ASSERT_EQUAL(turns, run(0).frames_in_turn);
}

GSFIM_TEST(weights_follow_a_moving_channel_between_reports)
{
    for (const double doppler_hz : { 0, 15 }) {
        walked_station station(eager_frames());
        std::vector<walker> users = walkers_at(doppler_hz);
        for (int frame = 0; frame < 20; ++frame) {
            station.step(users);
        }
        users.clear();
        const uint64_t first = station.step(users).design;
        station.step(users);
        CPPUNIT_ASSERT_EQUAL(uint64_t(doppler_hz > 0 ? 2 : 0),
                             station.step(users).design - first);
    }
}

} // namespace
} // namespace gr::gsfim::core
