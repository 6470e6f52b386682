// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/front_end.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <utility>

namespace gr::gsfim::core {
namespace {

GSFIM_TEST(moving_fading_has_unit_power_and_the_autocorrelation_j0)
{
    channel_settings settings{ "epa" };
    settings.doppler_hz = 100;
    const fading model(link_config(), settings);
    constexpr double cycles_per_symbol = 100 * 576 / 7.68e6;
    constexpr int starts = 40; // of 400 pairs each, far apart in one draw
    for (const int lag : { 0, 20, 51, 81, 117, 149, 300 }) {
        std::complex<double> sum = 0;
        for (int start = 0; start < starts; ++start) {
            const auto early = model.response(model.in_stream(4567 * start));
            const auto late = model.response(model.in_stream(4567 * start + lag));
            for (int pair = 0; pair < 400; ++pair) {
                sum += late.matrix(7)[pair] * std::conj(early.matrix(7)[pair]);
            }
        }
        const double expected = j0(2 * M_PI * cycles_per_symbol * lag);
        CPPUNIT_ASSERT_LESS(4 / std::sqrt(400.0 * starts),
                            std::abs(sum / (400.0 * starts) - expected));
    }
}

GSFIM_TEST(no_doppler_shift_holds_the_fading_and_path_loss_scales_one_user)
{
    const link_config config(link_parameters::preset("radio-4tx"));
    channel_settings settings;
    settings.doppler_hz = 0;
    const matrix_stack plain = fading(config, settings).response(0);
    settings.path_loss_db = { 0, 20 };
    const matrix_stack lossy = fading(config, settings).response(99);
    for (int row = 0; row < 4; ++row) {
        CPPUNIT_ASSERT_LESS(
            1e-6F, std::abs(lossy(5, row, 3) - (row < 2 ? 1 : 0.1F) * plain(5, row, 3)));
    }
}

GSFIM_TEST(a_new_doppler_shift_leaves_the_past_and_goes_on_from_it)
{
    const link_config config(link_parameters::preset("radio-2tx"));
    channel_settings settings;
    settings.doppler_hz = 10;
    const fading steady(config, settings);
    simulated_channel changed(config, settings);
    const auto gap = [&](uint64_t frame, uint64_t steady_frame) {
        return largest_difference(changed.fading().response(frame).view(),
                                  steady.response(steady_frame).view());
    };
    changed.knowledge(20);
    changed.set_doppler_hz(30);
    CPPUNIT_ASSERT_EQUAL(30.0, *changed.settings().doppler_hz);
    CPPUNIT_ASSERT_EQUAL(0.0, gap(7, 7));
    CPPUNIT_ASSERT_EQUAL(0.0, gap(20, 20));
    CPPUNIT_ASSERT_LESS(1e-5, gap(25, 20 + 3 * 5));
    changed.set_doppler_hz(0);
    CPPUNIT_ASSERT_LESS(1e-5, gap(999, 35));
    changed.set_doppler_hz(20);
    changed.rewind();
    CPPUNIT_ASSERT_LESS(1e-5, gap(4, 8));

    assert_refused("at most a tenth", [&] { changed.set_doppler_hz(1501); });
    assert_refused("Make it with one",
                   [&] { simulated_channel(config, {}).set_doppler_hz(5); });
}

GSFIM_TEST(still_fading_sets_off_with_unit_power_and_no_jump)
{
    channel_settings settings{ "iid" };
    settings.doppler_hz = 0;
    fading model(link_config(), settings);
    const matrix_stack still = model.response(model.in_stream(100));
    model.set_doppler_hz(100);
    const double count = still.shape().size();
    for (const int lag : { 1, 10, 20, 40, 60 }) {
        const matrix_stack moved = model.response(model.in_stream(100 + lag));
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, mean_power(moved.view()), 4 / std::sqrt(count));
        // The cross-fade's cosine follows J0 to within 0.02 up to a lag of 20 symbols.
        if (lag <= 20) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                j0(2 * M_PI * 100 * lag * 576 / 7.68e6),
                inner_product(still.view().values(), moved.view().values()).real() /
                    count,
                0.02 + 4 / std::sqrt(count));
        }
    }
}

//! Tones up to the edge of the stated band, at any time in samples.
sample tones_at(double time, int antenna)
{
    return sample(phasor(0.37 * time) + phasor(-0.11 * time + 0.3 * antenna)) / 2.0F;
}

GSFIM_TEST(a_front_end_delays_resamples_shifts_and_offsets_for_any_split)
{
    const link_config config(link_parameters::preset("radio-4tx"));
    signal_buffer sent(60'000, 2);
    for (size_t i = 0; i < sent.view().values().size(); ++i) {
        sent.view().values()[i] = tones_at(std::floor(double(i) / 2), int(i % 2));
    }
    for (const auto& [delay, ppm] :
         { std::pair{ 30.0, 0.0 }, { 7.3, 0 }, { 0, 40 }, { 100.6, -1000 } }) {
        channel_settings settings;
        settings.delay = { 0, delay };
        settings.clock_ppm = { ppm };
        settings.cfo_hz = { 40'000 };
        settings.dc_offset = { 0.5 };
        front_end radio(config, settings, 1, 0.2F);
        size_t count = 0;
        for (size_t first = 0, size = 1; first < 60'000;
             first += size, size = size * 3 % 701) {
            size = std::min(size, 60'000 - first);
            const auto heard = radio.pass(sent.view().slice(first, size));
            for (size_t i = 0; i < heard.items(); ++i, ++count) {
                const double time = double(count) / (1 + ppm * 1e-6);
                const sample expected =
                    tones_at(time - delay, 1) * sample(phasor(time * 40e3 / 7.68e6)) +
                    0.1F;
                CPPUNIT_ASSERT(time < delay + 12 ||
                               std::abs(heard(i, 1) - expected) < 1.7e-3);
            }
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL((60'000 + delay) * (1 + ppm * 1e-6), count, 13);
    }
}

GSFIM_TEST(bad_impairments_are_refused)
{
    const link_config config;
    channel_settings settings;
    settings.cfo_hz = { 1, 2 };
    assert_refused("one for each of the 4", [&] { simulated_channel(config, settings); });
    settings.cfo_hz = { NAN };
    assert_refused("carrier frequency offset",
                   [&] { simulated_channel(config, settings); });
    settings.cfo_hz = { 100 };
    assert_refused("estimate the channel",
                   [&] { simulated_channel(config, settings).require_config(config); });
    settings.doppler_hz = -1;
    assert_refused("Doppler", [&] { simulated_channel(config, settings); });
}

} // namespace
} // namespace gr::gsfim::core
