// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/propagation.h>
#include <cmath>
#include <complex>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! A profile of 3GPP TS 36.104, annex B, apart from the table under test.
struct published_profile {
    const char* name;
    std::vector<double> delays_ns;
    std::vector<double> powers_db;

    double correlation(double hertz) const
    {
        std::complex<double> sum = 0;
        double total = 0;
        for (size_t i = 0; i < delays_ns.size(); ++i) {
            const double power = std::pow(10, powers_db[i] / 10);
            sum += std::polar(power, 2 * M_PI * hertz * delays_ns[i] * 1e-9);
            total += power;
        }
        return std::abs(sum) / total;
    }
};

//! The size of the mean of H(k)·conj(H(k + lag)) over 40,000 independent antenna pairs.
double measured_correlation(const std::vector<matrix_stack>& frames, int k, int lag)
{
    std::complex<double> sum = 0;
    for (const auto& frame : frames) {
        for (int pair = 0; pair < 400; ++pair) {
            sum += frame.matrix(k)[pair] * std::conj(frame.matrix(k + lag)[pair]);
        }
    }
    return std::abs(sum) / 40000;
}

std::vector<matrix_stack> hundred_frames(const char* profile)
{
    const fading model(link_config(), profile, 1);
    std::vector<matrix_stack> frames(100);
    for (size_t frame = 0; frame < frames.size(); ++frame) {
        frames[frame] = model.response(frame);
    }
    return frames;
}

constexpr double correlation_tolerance = 4.0 / 200; // four deviations of such a mean

GSFIM_TEST(power_and_frequency_correlation_match_the_profiles)
{
    const published_profile profiles[] = {
        { "epa", { 0, 30, 70, 90, 110, 190, 410 }, { 0, -1, -2, -3, -8, -17.2, -20.8 } },
        { "eva",
          { 0, 30, 150, 310, 370, 710, 1090, 1730, 2510 },
          { 0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9 } },
        { "etu",
          { 0, 50, 120, 200, 230, 500, 1600, 2300, 5000 },
          { -1, -1, -1, 0, 0, 0, -3, -5, -7 } },
    };
    const auto bins = subcarrier_frequencies(link_config());
    for (const auto& profile : profiles) {
        const auto frames = hundred_frames(profile.name);
        for (const int k : { 0, 60, 143 }) {
            for (const int lag : { 0, 1, 5, 12, 30, 72, 144 }) {
                CPPUNIT_ASSERT_DOUBLES_EQUAL(
                    profile.correlation(15e3 * (bins[k + lag] - bins[k])),
                    measured_correlation(frames, k, lag),
                    correlation_tolerance);
            }
        }
    }
}

GSFIM_TEST(iid_subcarriers_are_independent)
{
    const auto frames = hundred_frames("iid");
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        1, measured_correlation(frames, 9, 0), correlation_tolerance);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        0, measured_correlation(frames, 9, 1), correlation_tolerance);
}

GSFIM_TEST(ideal_knowledge_is_the_response_of_the_filter_that_is_applied)
{
    link_parameters p = link_parameters::preset("radio-4tx");
    p.symbols_per_frame = 2;
    for (const int prefix : { 64, 39 }) { // ETU lasts 38.4 samples
        p.prefix_length = prefix;
        const link_config config(p);
        for (const auto& profile : fading::profile_names()) {
            const auto channel =
                simulated_channel::make(config, { profile, INFINITY, 3 });
            propagation air(channel);
            ofdm modem(config);
            signal_buffer sent(config.samples_per_symbol(), 4);
            signal_buffer received(config.samples_per_symbol(), 4);
            signal_buffer heard(288, 4);
            signal_buffer expected(288, 4);
            for (uint64_t symbol = 0; symbol < 5; ++symbol) {
                const auto subcarriers = random_signal(288, 4, symbol);
                modem.modulate(subcarriers, sent);
                air.pass(symbol, sent, received);
                modem.demodulate(received, heard);
                channel->fading()
                    .response(symbol / (profile == "rayleigh" ? 1 : 2))
                    .multiply(subcarriers, expected);
                CPPUNIT_ASSERT(largest_difference(expected, heard) < 1e-4);
            }
        }
    }
}

GSFIM_TEST(an_echo_falls_into_the_next_symbol)
{
    const link_config config(link_parameters::preset("radio-2tx"));
    propagation air(simulated_channel::make(config, { "etu", INFINITY, 1 }));
    signal_buffer sent(576, 2);
    signal_buffer received(576, 2);
    sent.view()(575, 0) = 1;
    air.pass(0, sent, received);
    CPPUNIT_ASSERT(mean_power(received.view().slice(0, 575)) < 1e-12);
    air.pass(1, signal_buffer(576, 2), received);
    CPPUNIT_ASSERT(mean_power(received.view().slice(0, 64)) > 1e-3);
    CPPUNIT_ASSERT(mean_power(received.view().slice(64, 512)) < 1e-12);
}

GSFIM_TEST(impossible_channels_are_refused)
{
    link_parameters p;
    assert_refused("iid, epa, eva, etu", [&] { fading(link_config(p), "rician", 1); });
    assert_refused("SNR", [&] {
        simulated_channel::make(link_config(p), { "etu", NAN, 1 });
    });
    p.prefix_length = 32;
    assert_refused("Lengthen the prefix", [&] { fading(link_config(p), "etu", 1); });
}

} // namespace
} // namespace gr::gsfim::core
