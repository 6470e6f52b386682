// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_scheduler.h"
#include "testing/walker.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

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
        frame_plan plan = scheduler.next_frame(queues).value();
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
