// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_scheduler.h"
#include "testing/air.h"
#include <boost/crc.hpp>
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config two_users() { return link_config(link_parameters::preset("radio-4tx")); }

GSFIM_TEST(a_header_is_laid_out_as_documented)
{
    const frame_header header{
        0xABCDEF, true, 14, { { 692, 4, 1, false }, { 0, 64, 7, true } }
    };
    const std::vector<uint8_t> bytes = pack_header(two_users(), header);
    std::vector<uint8_t> bits(104);
    unpack_bits(bytes, bits);
    std::string text;
    for (const uint8_t bit : bits) {
        text += char('0' + bit);
    }
    CPPUNIT_ASSERT_EQUAL(size_t{ 15 }, bytes.size());
    CPPUNIT_ASSERT_EQUAL(std::string("0001"), text.substr(0, 4));
    CPPUNIT_ASSERT_EQUAL(std::string("101010111100110111101111"
                                     "1"
                                     "0000000001110"
                                     "00000000001010110100"
                                     "010"
                                     "001"
                                     "0"
                                     "00000000000000000000"
                                     "100"
                                     "111"
                                     "1"),
                         text.substr(12));
    CPPUNIT_ASSERT(pack_header(two_users(), *unpack_header(two_users(), bytes)) == bytes);
}

GSFIM_TEST(no_header_with_a_good_crc_describes_a_frame_out_of_bounds)
{
    const link_config config = two_users();
    const std::vector<uint8_t> good = pack_header(config, { 1, true, 3, { {}, {} } });
    int accepted = 0;
    for (int seed = 0; seed < 20'000; ++seed) {
        std::vector<uint8_t> bytes = random_bytes(good.size(), seed);
        std::copy_n(good.begin(), 2, bytes.begin());
        bytes[4] &= seed % 2 == 0 ? 0xF8 : 0xFF; // or few would have a possible length
        bytes[5] &= seed % 2 == 0 ? 0x07 : 0xFF;
        boost::crc_ccitt_type crc;
        crc.process_bytes(bytes.data(), 13);
        bytes[13] = crc.checksum() >> 8;
        bytes[14] = crc.checksum() & 0xFFU;
        if (const auto header = unpack_header(config, bytes)) {
            ++accepted;
            CPPUNIT_ASSERT_LESSEQUAL(size_t{ 27 * 576 },
                                     frame_layout(config).samples(*header));
            CPPUNIT_ASSERT(frame_layout(config).body_symbols(*header) > 0);
        }
    }
    CPPUNIT_ASSERT_GREATER(1000, accepted);
}

GSFIM_TEST(frames_have_the_stated_back_off_and_are_clipped_at_full_scale)
{
    const link_config config(link_parameters::preset("radio-2tx"));
    for (const double backoff_db : { 15.0, 30.0, 0.0 }) {
        frame_settings settings;
        settings.backoff_db = backoff_db;
        samples sent;
        test_sender(config, settings).send(sent);
        const const_signal_view on_air(&sent[2 * 576], sent.size() / 2 - 576, 2);
        float peak = 0;
        for (const sample value : sent) {
            peak = std::max({ peak, std::abs(value.real()), std::abs(value.imag()) });
        }
        if (backoff_db > 0) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                -backoff_db, 10 * std::log10(mean_power(on_air)), 0.1);
        }
        CPPUNIT_ASSERT(backoff_db > 0 ? peak < 1 : peak == 1);
    }
}

GSFIM_TEST(a_single_user_without_reports_is_sent_the_stated_power_on_all_antennas)
{
    for (const char* precoder : { "bd", "matched" }) {
        link_parameters parameters = link_parameters::preset("radio-2tx");
        parameters.tx_antennas = 8;
        parameters.precoder = precoder;
        const link_config config(parameters);
        const matrix_stack weights = serving_precoder(config)({ nullptr }).weights;
        for (int antenna = 0; antenna < 8; ++antenna) {
            const double energy =
                3.0 / 8 *
                (std::norm(weights(5, antenna, 0)) + std::norm(weights(5, antenna, 1)));
            CPPUNIT_ASSERT_DOUBLES_EQUAL(transmit_energy(config) / 8, energy, 1e-5);
        }
    }
}

GSFIM_TEST(impossible_grids_and_settings_are_refused)
{
    link_parameters parameters;
    parameters.data_subcarriers = 508;
    assert_refused("from 16 to 502",
                   [&] { frame_settings().require_valid(link_config(parameters)); });
    frame_settings settings;
    settings.orders = { 4, 16 };
    assert_refused("one for each of the 4",
                   [&] { settings.require_valid(link_config()); });
    settings.orders = { 8 };
    assert_refused("8", [&] { settings.require_valid(link_config()); });
}

//! A base station whose users always have bytes waiting.
struct busy_station {
    explicit busy_station(const frame_settings& settings)
        : scheduler(two_users(), settings), builder(two_users(), settings)
    {
    }

    //! Returns how many bytes each user's queue lost.
    std::pair<size_t, size_t> step()
    {
        std::vector<user_queue> queues(2, { waiting });
        frame.clear();
        if (const auto plan = scheduler.next_frame(queues)) {
            const signal_view room = end_of(frame, 4)(builder.samples(*plan));
            scheduler.count_clipped_values(
                builder.build(*plan, scheduler.encoder(), room));
        }
        return { waiting.size() - queues[0].bytes.size(),
                 waiting.size() - queues[1].bytes.size() };
    }

    //! As step(), after a report on the last frame from each of \p users.
    std::pair<size_t, size_t> step_hearing(std::initializer_list<int> users,
                                           int frames = 1)
    {
        for (const int user : users) {
            scheduler.take_report(report_of(user));
        }
        return frames > 1 ? (step(), step_hearing(users, frames - 1)) : step();
    }

    channel_report report_of(int user) const
    {
        return { user,
                 uint32_t(scheduler.counts().frames - 1),
                 random_stack(report_shape(two_users()), user),
                 0.01F };
    }

    frame_scheduler scheduler;
    frame_builder builder;
    std::vector<uint8_t> waiting = std::vector<uint8_t>(5000);
    samples frame;
};

frame_settings always_sounding()
{
    frame_settings settings;
    settings.sounding_interval = 0;
    settings.max_report_age = 0.01; // about five frames
    return settings;
}

GSFIM_TEST(users_are_served_while_their_reports_are_fresh)
{
    using bytes = std::pair<size_t, size_t>;
    busy_station station(always_sounding());
    CPPUNIT_ASSERT(station.step() == bytes(0, 0));
    CPPUNIT_ASSERT_EQUAL(size_t{ (5 + 5) * 576 * 4 },
                         station.frame.size()); // sounding alone
    CPPUNIT_ASSERT(station.step_hearing({ 1 }, 2) == bytes(0, 692));
    CPPUNIT_ASSERT(station.step_hearing({ 0, 1 }, 2) == bytes(692, 692));
    CPPUNIT_ASSERT(station.step_hearing({ 0 }, 8) == bytes(692, 0));
    CPPUNIT_ASSERT(station.step_hearing({}, 8) == bytes(0, 0));
    CPPUNIT_ASSERT(station.step_hearing({ 0, 1 }, 2) == bytes(692, 692));
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 },
                         station.scheduler.counts().users[1].dropped_bytes);
}

GSFIM_TEST(a_silent_user_s_bytes_are_dropped_when_patience_runs_out)
{
    frame_settings settings = always_sounding();
    settings.patience = 0.02;
    busy_station station(settings);
    station.step();
    CPPUNIT_ASSERT_EQUAL(size_t{ 0 }, station.step_hearing({ 0 }, 5).second);
    CPPUNIT_ASSERT_EQUAL(size_t{ 692 }, station.step_hearing({ 0 }, 10).second);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 }, station.scheduler.counts().users[1].bytes);
    CPPUNIT_ASSERT_GREATER(uint64_t{ 0 },
                           station.scheduler.counts().users[1].dropped_bytes);
}

GSFIM_TEST(only_a_radio_waits_for_ever_for_a_user_who_has_fallen_silent)
{
    for (const bool has_clock : { false, true }) {
        busy_station station(always_sounding());
        station.step();
        station.step_hearing({ 0, 1 }, 3);
        if (has_clock) {
            station.scheduler.follow_clock(0);
        }
        std::vector<user_queue> queues(2);
        for (int frame = 0; frame < 1100; ++frame) {
            queues.assign(2, { station.waiting });
            station.scheduler.next_frame(queues);
            if (frame == 990) {
                CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 },
                                     station.scheduler.counts().users[1].dropped_bytes);
            }
        }
        CPPUNIT_ASSERT_EQUAL(size_t(has_clock ? 5000 : 5000 - 692),
                             queues[1].bytes.size());
    }
}

GSFIM_TEST(bad_reports_are_dropped_and_counted)
{
    busy_station station(always_sounding());
    station.step_hearing({}, 20);
    const std::function<void(channel_report&)> faults[] = {
        [](channel_report& r) { r.user = 2; },
        [](channel_report& r) { r.user = -1; },
        [](channel_report& r) { r.channel(7, 1, 1) = INFINITY; },
        [](channel_report& r) {
            r.channel = matrix_stack({ 288, 4, 2 });
        },
        [](channel_report& r) { r.noise_power = NAN; },
        [](channel_report& r) { r.frame = 0; },
        [](channel_report& r) { r.frame += 1; },
    };
    for (const auto& spoil : faults) {
        channel_report report = station.report_of(0);
        spoil(report);
        station.scheduler.take_report(report);
    }
    CPPUNIT_ASSERT_EQUAL(size_t{ 0 }, station.step_hearing({}, 2).first);
    const framer_counts& counts = station.scheduler.counts();
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 2 }, counts.unknown_user_reports);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 3 }, counts.malformed_reports);
    CPPUNIT_ASSERT_EQUAL(uint64_t{ 2 }, counts.stale_reports);
}

GSFIM_TEST(reports_of_any_finite_size_give_finite_frames)
{
    for (const float value : { 0.0F, 1e-44F, 1e-25F, 1e25F, 3e38F }) {
        for (const float noise_power : { 0.0F, 1e-44F, 3e38F }) {
            busy_station station(always_sounding());
            station.step();
            channel_report report = station.report_of(0);
            std::fill_n(report.channel.matrix(0), 1000, sample(value, -value));
            std::fill(report.channel.matrix(100), report.channel.matrix(288), sample{});
            report.noise_power = noise_power;
            station.scheduler.take_report(report);
            CPPUNIT_ASSERT_EQUAL(size_t{ 692 }, station.step_hearing({ 1 }, 2).second);
            CPPUNIT_ASSERT_EQUAL(uint64_t{ 0 },
                                 station.scheduler.counts().clipped_values);
        }
    }
}

} // namespace
} // namespace gr::gsfim::core
