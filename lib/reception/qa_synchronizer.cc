// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/frequency_shift.h"
#include "testing/air.h"
#include <cmath>
#include <complex>
#include <cstdint>
#include <cstdlib>
#include <tuple>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config two_by_two() { return link_config(link_parameters::preset("radio-2tx")); }

samples some_frames(const link_config& config, int count)
{
    test_sender sender(config);
    samples sent;
    for (int i = 0; i < count; ++i) {
        sender.send(sent);
    }
    return sent;
}

//! Fails unless exactly the frames with these \p numbers are found, and are right.
std::vector<received_frame> assert_received(const link_config& config,
                                            frame_synchronizer& synchronizer,
                                            const samples& heard,
                                            const std::vector<uint32_t>& numbers,
                                            size_t piece = 5000)
{
    auto frames = receive_all(config, synchronizer, heard, piece);
    CPPUNIT_ASSERT_EQUAL(numbers.size(), frames.size());
    for (size_t i = 0; i < frames.size(); ++i) {
        CPPUNIT_ASSERT_EQUAL(numbers[i], frames[i].info.header.number);
        CPPUNIT_ASSERT(frames[i].bytes == test_sender(config).bytes_of(numbers[i]));
    }
    return frames;
}

GSFIM_TEST(a_narrow_band_is_found_though_its_guess_is_over_a_repeat_late)
{
    link_parameters link = single_user({ 1, 1, 2, 1, 3, 16, "none" }, 26);
    link.fft_size = 96;
    link.prefix_length = 22;
    link.symbols_per_frame = 1;
    const link_config config(link);
    for (const uint64_t seed : { 204, 270 }) {
        frame_synchronizer synchronizer(config);
        const samples heard =
            through(config, { "epa", 80, seed }, some_frames(config, 2));
        assert_received(config, synchronizer, heard, { 0, 1 });
    }
}

GSFIM_TEST(no_header_hides_its_preamble_on_a_narrow_band)
{
    link_parameters link = single_user({ 6, 1, 1, 1, 1, 1, "vandermonde" });
    link.fft_size = 64;
    link.prefix_length = 14;
    link.symbols_per_frame = 13;
    const link_config config(link);
    frame_synchronizer synchronizer(config);
    CPPUNIT_ASSERT_EQUAL(
        size_t{ 60 }, receive_all(config, synchronizer, some_frames(config, 60)).size());
}

GSFIM_TEST(offsets_are_followed_and_measured_at_any_scale)
{
    const link_config config = two_by_two();
    const samples sent = some_frames(config, 2);
    for (int step = -12; step <= 12; ++step) {
        channel_settings channel{ "etu", 25, uint64_t(100 + step) };
        channel.cfo_hz = { 7500.0 * step }; // whole and half spacings, up to 6
        channel.clock_ppm = { step % 2 == 0 ? 40.0 : -40.0 };
        channel.delay = { 37.3 * (step + 12) };
        channel.dc_offset = { step % 3 == 0 ? 3.0 : 0.0 };
        samples heard = through(config, channel, sent);
        for (sample& value : heard) {
            value *= std::pow(10.0F, float(-(step + 12) % 6));
        }
        frame_synchronizer synchronizer(config);
        for (const auto& frame : assert_received(config, synchronizer, heard, { 0, 1 })) {
            // Four deviations, with the pilots of one edge in a fade of 10 dB.
            CPPUNIT_ASSERT_DOUBLES_EQUAL(channel.cfo_hz[0], frame.info.cfo_hz, 20);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(channel.clock_ppm[0], frame.info.clock_ppm, 8);
        }
    }
}

GSFIM_TEST(the_phase_noise_of_each_symbol_is_followed)
{
    const link_config config = two_by_two();
    samples heard = through(config, { "epa", 30 }, some_frames(config, 1));
    for (size_t i = 8 * 576 * 2; i < heard.size(); ++i) {
        const size_t symbol = i / (576 * 2);
        heard[i] *= sample(std::polar(1.0, 0.9 * std::sin(2.0 * double(symbol))));
    }
    frame_synchronizer synchronizer(config);
    assert_received(config, synchronizer, heard, { 0 });
}

GSFIM_TEST(at_least_99_percent_of_frames_are_found_at_0_db)
{
    link_parameters parameters = link_parameters::preset("radio-2tx");
    parameters.symbols_per_frame = 1;
    const link_config config(parameters);
    const samples sent = some_frames(config, 1);
    frame_synchronizer synchronizer(config);
    constexpr int frames = 500;
    for (int draw = 0; draw < frames; ++draw) {
        channel_settings channel{ "etu", 0 };
        channel.cfo_hz = { 60e3 * std::sin(draw) };
        channel.delay = { double(draw) };
        const samples heard = through(config, channel, sent, draw);
        synchronizer.push({ heard.data(), heard.size() / 2, 2 });
        for (samples body; synchronizer.next(end_of(body, config.rx_antennas()));) {
        }
    }
    CPPUNIT_ASSERT_GREATEREQUAL(uint64_t{ frames * 99 / 100 },
                                synchronizer.counts().frames);
}

GSFIM_TEST(noise_zeros_dc_and_tones_give_nothing_and_hide_nothing)
{
    const link_config config = two_by_two();
    const samples frame = through(config, { "etu", 20 }, some_frames(config, 1));
    constexpr size_t piece = 1 << 16;
    const int pieces =
        std::getenv("GSFIM_FULL_REFERENCE") != nullptr ? 1526 : 30; // 1e8, or 2e6
    // The share of noise, the tone's amplitude, and its frequency in spacings.
    const std::tuple<float, float, double> kinds[] = { { 1, 0, 0 },    { 0, 0, 0 },
                                                       { 0, 1, 0 },    { 0, 1, 2 },
                                                       { 0, 1, 37.3 }, { 0.5, 1, -16 },
                                                       { NAN, 0, 0 } };
    for (const auto& [noise, amplitude, frequency] : kinds) {
        frame_synchronizer synchronizer(config);
        for (int i = 0; i < pieces; ++i) {
            signal_buffer junk = random_signal(piece, 2, i);
            for (sample& value : junk.view().values()) {
                value = noise * value + amplitude;
            }
            shift_frequency(junk, junk, frequency / 512, frequency / 512 * piece * i);
            synchronizer.push(junk);
            samples body;
            CPPUNIT_ASSERT(!synchronizer.next(end_of(body, config.rx_antennas())));
        }
        assert_received(config, synchronizer, frame, { 0 });
    }
}

GSFIM_TEST(the_result_does_not_depend_on_how_the_samples_are_split)
{
    const link_config config = two_by_two();
    channel_settings channel{ "eva", 12 };
    channel.cfo_hz = { -21e3 };
    const samples heard = through(config, channel, some_frames(config, 3));
    std::vector<double> offsets;
    for (const size_t piece : { 1, 63, 577, 1'000'000 }) {
        frame_synchronizer synchronizer(config);
        offsets.push_back(
            assert_received(config, synchronizer, heard, { 0, 1, 2 }, piece)[2]
                .info.cfo_hz);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(offsets.front(), offsets.back(), 1e-3);
    }
}

GSFIM_TEST(a_frame_that_is_cut_short_does_not_take_the_next_with_it)
{
    const link_config config = two_by_two();
    samples heard = through(config, { "etu", 25 }, some_frames(config, 3));
    heard.erase(heard.begin() + 2 * 576 * 33,
                heard.begin() + 2 * 576 * 45); // frame 1 is 25 to 47
    frame_synchronizer synchronizer(config);
    const auto frames = receive_all(config, synchronizer, heard);
    CPPUNIT_ASSERT_EQUAL(size_t{ 3 }, frames.size());
    CPPUNIT_ASSERT(frames[2].bytes == test_sender(config).bytes_of(2));
}

GSFIM_TEST(frames_of_another_link_are_counted_and_left_alone)
{
    link_parameters other = link_parameters::preset("radio-2tx");
    other.rotation = "vandermonde";
    link_parameters longer = link_parameters::preset("radio-2tx");
    longer.symbols_per_frame = 15;
    for (const link_config& sender : { link_config(other), link_config(longer) }) {
        frame_synchronizer synchronizer(two_by_two());
        assert_received(
            two_by_two(), synchronizer, through(sender, {}, some_frames(sender, 2)), {});
        CPPUNIT_ASSERT_EQUAL(uint64_t{ 2 }, synchronizer.counts().foreign_frames);
    }
}

GSFIM_TEST(other_grids_work)
{
    for (const auto& [size, data, prefix] : { std::tuple{ 64, 48, 16 },
                                              { 128, 76, 9 },
                                              { 384, 180, 32 },
                                              { 2048, 1200, 144 } }) {
        link_parameters parameters = link_parameters::preset("radio-2tx");
        parameters.fft_size = size;
        parameters.data_subcarriers = data;
        parameters.prefix_length = prefix;
        const link_config config(parameters);
        channel_settings channel{ "eva", 25 };
        channel.cfo_hz = { 52e3 };
        channel.clock_ppm = { 20 };
        frame_synchronizer synchronizer(config);
        assert_received(config,
                        synchronizer,
                        through(config, channel, some_frames(config, 3)),
                        { 0, 1, 2 });
    }
}

} // namespace
} // namespace gr::gsfim::core
