// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "config/order_variants.h"
#include "ofdm/antenna_fft.h"
#include "reception/channel_rank.h"
#include "reception/noise_map.h"
#include "testing/air.h"
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Frames of radio-2tx through a fixed 2 × 2 channel, and whatever a test then does to
//! them.
class bench
{
public:
    static constexpr int frames = 8;

    explicit bench(int order = 4)
        : d_config(
              order_variants(link_config(link_parameters::preset("radio-2tx")))(order)),
          d_sender(d_config),
          d_heard(6000)
    {
        for (int frame = 0; frame < frames; ++frame) {
            d_sender.send(d_heard);
        }
        d_heard.resize(size_t{ 2 } << 17);
        for (size_t i = 0; i < d_heard.size(); i += 2) {
            const sample first = d_heard[i];
            d_heard[i] = 0.8F * first + std::polar(0.6F, 0.6F) * d_heard[i + 1];
            d_heard[i + 1] = std::polar(0.5F, 1.0F) * first +
                             std::polar(0.85F, -0.9F) * d_heard[i + 1];
        }
    }

    signal_view signal() { return { d_heard.data(), d_heard.size() / 2, 2 }; }

    //! With a null at a \p subcarrier, and every 128 from there.
    bench& echo(double subcarrier)
    {
        const auto gain = sample(-0.97 * phasor(subcarrier * 4 / 512));
        for (size_t i = d_heard.size(); i-- > 8;) {
            d_heard[i] = (d_heard[i] + gain * d_heard[i - 8]) / 1.39F;
        }
        return *this;
    }

    bench& shift(double subcarriers)
    {
        shift_frequency(signal(), signal(), subcarriers / 512);
        return *this;
    }

    bench& spur(double subcarrier, double dbc)
    {
        for (size_t i = 0; i < d_heard.size(); ++i) {
            const size_t instant = i / 2;
            d_heard[i] +=
                sample(amplitude(dbc) *
                       phasor(subcarrier / 512 * double(instant) + 0.25 * double(i)));
        }
        return *this;
    }

    //! A Gaussian signal on the subcarriers from \p first up to \p end, from a sample on.
    bench& interferer(int first, int end, double dbc, size_t from = 0)
    {
        constexpr int size = 4096; // it repeats after so many samples
        std::vector<int> bins(size_t(end - first) * (size / 512));
        std::iota(bins.begin(), bins.end(), first * (size / 512));
        signal_buffer period(size, 2);
        antenna_fft(size, bins).inverse(random_signal(bins.size(), 2, 7), period);
        const auto gain = float(amplitude(dbc) / std::sqrt(mean_power(period)));
        for (size_t i = 2 * from; i < d_heard.size(); ++i) {
            d_heard[i] += gain * period.view().values()[i % (size_t{ 2 } * size)];
        }
        return *this;
    }

    //! The SNRs are those of a subcarrier, on each antenna.
    bench& noise(double first_snr_db, double second_snr_db)
    {
        const signal_buffer added = random_signal(signal().items(), 2, 3);
        for (size_t i = 0; i < d_heard.size(); ++i) {
            const double gain =
                amplitude(-(i % 2 == 0 ? first_snr_db : second_snr_db)) * 4 / 3;
            d_heard[i] += float(gain) * added.view().values()[i];
        }
        return *this;
    }
    bench& noise(double snr_db) { return noise(snr_db, snr_db); }

    std::vector<received_frame> receive(size_t piece = 5000)
    {
        frame_synchronizer synchronizer(d_config);
        auto found = receive_all(d_config, synchronizer, d_heard, piece);
        synchronizer.flush();
        faults = synchronizer.counts().faults;
        return found;
    }

    int intact_frames()
    {
        const auto found = receive();
        return int(std::count_if(
            found.begin(), found.end(), [this](const received_frame& frame) {
                return frame.bytes == d_sender.bytes_of(frame.info.header.number);
            }));
    }

    signal_faults faults;

private:
    //! Against the signal at the default back-off of 15 dB.
    static double amplitude(double dbc) { return std::pow(10, (dbc - 15) / 20); }

    link_config d_config;
    test_sender d_sender;
    samples d_heard;
};

void assert_all_arrive(bench& link, const std::string& what)
{
    CPPUNIT_ASSERT_EQUAL_MESSAGE(what, bench::frames, link.intact_frames());
}

GSFIM_TEST(a_notch_on_the_tracking_pilots_loses_no_frame)
{
    for (const double subcarrier : { 146.5, -146.5, 145.0, -148.0 }) {
        for (const double snr_db : { 10, 15, 30 }) {
            bench link;
            link.echo(subcarrier).shift(0.49).noise(snr_db);
            assert_all_arrive(link, fmt::format("{} at {} dB", subcarrier, snr_db));
            for (const received_frame& frame : link.receive()) {
                CPPUNIT_ASSERT_DOUBLES_EQUAL(0, frame.info.clock_ppm, 40);
            }
        }
    }
}

GSFIM_TEST(a_spur_loses_no_frame_wherever_it_lies)
{
    for (const double subcarrier : { -146.0, 146.5, 148.0, -144.5, 30.0, 77.3 }) {
        for (const double dbc : { -15, -6, 0 }) {
            assert_all_arrive(bench().spur(subcarrier, dbc).shift(0.49).noise(15),
                              fmt::format("{} at {} dBc", subcarrier, dbc));
        }
    }
}

GSFIM_TEST(a_neighbour_20_db_above_the_signal_loses_no_frame)
{
    for (const auto& [first, end] :
         { std::pair{ 187, 240 }, { -250, -170 }, { 168, 172 } }) {
        for (const double dbc : { -3, 3, 20 }) {
            assert_all_arrive(bench(16).interferer(first, end, dbc).shift(0.49).noise(25),
                              fmt::format("from {} at {} dBc", first, dbc));
        }
    }
}

GSFIM_TEST(a_neighbour_that_begins_within_a_frame_does_not_depend_on_the_pieces)
{
    bench link;
    link.interferer(187, 240, 20, 30'000).noise(25);
    CPPUNIT_ASSERT_GREATEREQUAL(bench::frames - 1, link.intact_frames());
    const auto whole = link.receive(1 << 20);
    for (const size_t piece : { 37, 2048 }) {
        const auto found = link.receive(piece);
        CPPUNIT_ASSERT_EQUAL(whole.size(), found.size());
        for (size_t i = 0; i < found.size(); ++i) {
            CPPUNIT_ASSERT_EQUAL(whole[i].info.snr_db, found[i].info.snr_db);
        }
    }
}

GSFIM_TEST(interference_on_a_part_of_the_band_is_weighted_down)
{
    for (const auto& [first, end] :
         { std::pair{ 20, 32 }, { -150, -110 }, { 60, 120 } }) {
        assert_all_arrive(bench().interferer(first, end, 3).noise(25),
                          fmt::format("from {}", first));
    }
}

GSFIM_TEST(a_noisy_antenna_does_not_drown_a_good_one)
{
    for (const double snr_db : { 0, -10, -30 }) {
        bench link;
        assert_all_arrive(link.noise(25, snr_db), fmt::format("{} dB", snr_db));
        const frame_info info = link.receive().back().info;
        CPPUNIT_ASSERT_DOUBLES_EQUAL(25, info.antenna_snr_db[0], 1);
        CPPUNIT_ASSERT_LESS(1.0F, info.antenna_snr_db[1]);
    }
}

GSFIM_TEST(white_noise_is_not_weighted)
{
    const link_config config(link_parameters::preset("base"));
    noise_map map(config);
    int weighted = 0;
    for (uint64_t seed = 0; seed < 1000; ++seed) {
        const signal_buffer noise = random_signal(288, 5, seed);
        map.measure(noise, 2, noise);
        weighted += int(!map.is_white());
        CPPUNIT_ASSERT_DOUBLES_EQUAL(mean_power(noise) / 2, map.power(), 0.02);
    }
    // Each has some 2000 tests that pass once in a million.
    CPPUNIT_ASSERT_LESSEQUAL(8, weighted);
}

GSFIM_TEST(the_rank_counts_the_modes_above_the_errors)
{
    for (int rank = 1; rank <= 4; ++rank) {
        const matrix_stack left = random_stack({ 40, 4, rank }, rank);
        const matrix_stack right = random_stack({ 40, rank, 6 }, 10 + rank);
        matrix_stack channel = random_stack({ 40, 4, 6 }, 20 + rank);
        for (int i = 0; i < 40 * 24; ++i) {
            sample& entry = channel(i / 24, i % 4, i % 24 / 4);
            entry *= 0.1F;
            for (int mode = 0; mode < rank; ++mode) {
                entry += left(i / 24, i % 4, mode) * right(i / 24, mode, i % 24 / 4);
            }
        }
        CPPUNIT_ASSERT_EQUAL(rank, channel_rank(channel, 0.01));
    }
}

GSFIM_TEST(a_far_carrier_offset_is_measured)
{
    for (const double subcarriers : { 8.0, -11.3, 60.5 }) {
        bench link;
        CPPUNIT_ASSERT(link.shift(subcarriers).noise(10).receive().empty());
        CPPUNIT_ASSERT_DOUBLES_EQUAL(15e3 * subcarriers, link.faults.far_offset_hz, 500);
        CPPUNIT_ASSERT(!link.faults.is_mirrored);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, link.faults.rate_ratio, 1e-3);
    }
}

GSFIM_TEST(swapped_i_and_q_are_recognised)
{
    bench link;
    for (sample& value : link.shift(2.7).noise(10).signal().values()) {
        value = { value.imag(), value.real() };
    }
    CPPUNIT_ASSERT(link.receive().empty() && link.faults.is_mirrored);
}

GSFIM_TEST(noise_and_spurs_are_no_fault)
{
    bench link;
    write_zeros(link.signal());
    CPPUNIT_ASSERT(link.spur(20, 0).spur(-33.3, -5).noise(10).receive().empty());
    CPPUNIT_ASSERT(!link.faults.is_mirrored && link.faults.far_offset_hz == 0 &&
                   link.faults.rate_ratio == 0);
}

} // namespace
} // namespace gr::gsfim::core
