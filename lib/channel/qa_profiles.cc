// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/delay_profile.h"
#include "testing/testing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <cmath>
#include <complex>
#include <memory>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

using entry = std::tuple<int, int, int>; // subcarrier, row, column

//! The mean of H(a)·conj(H(b)) over so many draws.
std::complex<double> mean_product(const fading& model, entry a, entry b, int draws)
{
    std::complex<double> sum = 0;
    for (int draw = 0; draw < draws; ++draw) {
        const matrix_stack h = model.response(draw);
        sum += std::apply(h, a) * std::conj(std::apply(h, b));
    }
    return sum / double(draws);
}

link_config small_link()
{
    link_parameters parameters = link_parameters::preset("radio-4tx");
    parameters.data_subcarriers = 48;
    return link_config(parameters);
}

constexpr int draws = 4000;
const double product_tolerance = 4 / std::sqrt(draws);

GSFIM_TEST(the_tdl_tables_have_unit_spread_and_are_scaled_as_asked)
{
    int count = 0;
    for (const delay_profile& table : standard_profiles()) {
        if (table.usual_spread_ns) {
            ++count;
            CPPUNIT_ASSERT_DOUBLES_EQUAL(1, table.rms_spread(), 1e-4);
            channel_settings settings{ table.name };
            settings.delay_spread_ns = 30;
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                30 * table.delays_ns.back(), profile_of(settings).delays_ns.back(), 0.05);
        }
    }
    CPPUNIT_ASSERT_EQUAL(3, count);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(991, profile_of({ "ETU" }).rms_spread(), 0.5);
}

GSFIM_TEST(two_equal_paths_of_one_s_own_decorrelate_as_a_cosine)
{
    channel_settings settings;
    settings.path_delays_ns = { 4100, 100 };
    const fading model(small_link(), settings);
    CPPUNIT_ASSERT_EQUAL(std::string("custom"), model.profile());
    for (const int lag : { 0, 4, 8, 16 }) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            std::abs(std::cos(M_PI * lag * 15e3 * 4e-6)),
            std::abs(mean_product(model, { 0, 1, 2 }, { lag, 1, 2 }, draws)),
            product_tolerance);
    }
}

GSFIM_TEST(correlation_falls_exponentially_and_stops_at_a_user_s_edge)
{
    channel_settings settings{ "epa" };
    settings.tx_correlation = 0.9;
    settings.rx_correlation = 0.5;
    const fading model(small_link(), settings);
    const std::pair<entry, double> cases[] = {
        { { 0, 1, 3 }, 1 },   { { 0, 1, 2 }, 0.9 },  { { 0, 1, 0 }, 0.729 },
        { { 0, 0, 3 }, 0.5 }, { { 0, 0, 2 }, 0.45 }, { { 0, 2, 3 }, 0 }
    };
    for (const auto& [other, expected] : cases) {
        CPPUNIT_ASSERT_LESS(
            product_tolerance,
            std::abs(mean_product(model, { 0, 1, 3 }, other, draws) - expected));
    }
}

GSFIM_TEST(a_rician_channel_has_unit_power_and_the_fourth_moment_of_its_factor)
{
    for (const char* profile : { "iid", "tdl-a" }) {
        channel_settings settings{ profile };
        settings.k_factor_db = 6;
        const fading model(small_link(), settings);
        double second = 0;
        double fourth = 0;
        for (int draw = 0; draw < draws; ++draw) {
            const double power = std::norm(model.response(draw)(9, 2, 1));
            second += power / draws;
            fourth += power * power / draws;
        }
        const double k = std::pow(10, 0.6);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, second, 0.6 * product_tolerance);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            (k * k + 4 * k + 2) / (k + 1) / (k + 1), fourth, 1.7 * product_tolerance);
    }
}

GSFIM_TEST(one_path_is_a_plane_wave_and_several_have_unit_power)
{
    channel_settings settings{ "few-path" };
    const auto power =
        mean_product({ small_link(), settings }, { 3, 1, 1 }, { 3, 1, 1 }, draws);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, power.real(), product_tolerance);

    settings.paths = 1;
    const simulated_channel channel(small_link(), settings);
    const matrix_stack h = channel.fading().response(5);
    const sample step = h(0, 0, 1) / h(0, 0, 0);
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, std::abs(step), 1e-5);
    CPPUNIT_ASSERT_LESS(1e-5F, std::abs(h(40, 1, 3) / h(40, 1, 2) - step));
    CPPUNIT_ASSERT(channel.knowledge(5)->deficient_users == std::vector<int>({ 0, 1 }));
}

GSFIM_TEST(the_snr_counts_the_energy_that_is_really_sent_on_related_antennas)
{
    link_parameters parameters = link_parameters::preset("wide");
    parameters.data_subcarriers = 16;
    const link_config config(parameters);
    channel_settings settings{ "iid", 0 };
    settings.tx_correlation = 0.95;
    const simulated_channel channel(config, settings);
    double energy = 0; // of a column, times 32 antennas
    for (int frame = 1000; frame < 1100; ++frame) {
        energy += 32 * mean_power(channel.knowledge(frame)->weights.view()) / 100;
    }
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        0, 10 * std::log10(energy * 0.5 / channel.noise_power()), 0.1);
}

GSFIM_TEST(an_error_in_the_precoder_s_knowledge_leaks_as_theory_says)
{
    channel_settings settings{ "iid" };
    settings.csi_error_db = -20;
    const auto known = simulated_channel(link_config(), settings).knowledge(0);
    // Three other users send the energy 1.5 each, and the error alone hears it.
    CPPUNIT_ASSERT_DOUBLES_EQUAL(3 * 1.5 * 0.01 / 1.01,
                                 known->leakage_power[2],
                                 0.045 * 4 / std::sqrt(288 * 5 * 5));
}

//! Two paths at these frequencies, in cycles per band, under a gain and a ramp.
matrix_stack two_paths(const std::vector<double>& frequencies, double gain, double ramp)
{
    matrix_stack h({ int(frequencies.size()), 4, 4 });
    for (int k = 0; k < h.subcarriers(); ++k) {
        for (int pair = 0; pair < 16; ++pair) {
            const double f = 2 * M_PI * frequencies[k];
            h.matrix(k)[pair] = sample(gain * std::polar(1.0, ramp * f) *
                                       (1.0 + std::polar(0.5, pair - 2 * f)));
        }
    }
    return h;
}

GSFIM_TEST(measured_channels_are_stretched_over_the_grid_and_normalised)
{
    const link_config config(link_parameters::preset("radio-4tx"));
    std::vector<double> grid;
    for (const int bin : subcarrier_frequencies(config)) {
        grid.push_back((bin + 144) / 288.0);
    }
    std::vector<double> sparse(56);
    for (size_t i = 0; i < sparse.size(); ++i) {
        sparse[i] = double(i) / 55;
    }
    channel_settings settings;
    settings.snapshots = std::make_shared<std::vector<matrix_stack>>(
        std::vector{ two_paths(sparse, 300, 17.3), two_paths(grid, 1e-9, -40) });
    settings.channel_scaling = "snapshot";
    const fading model(config, settings);
    const matrix_stack truth = two_paths(grid, 1 / std::sqrt(1.25), 0);
    for (const int frame : { 0, 1, 2 }) {
        const matrix_stack h = model.response(frame);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, mean_power(h.view()), 1e-4);
        for (int k = 0; k < 288; ++k) { // a ramp is common to all pairs
            const sample expected = truth(k, 3, 1) * std::conj(truth(k, 0, 0));
            CPPUNIT_ASSERT_LESS(0.03F,
                                std::abs(h(k, 3, 1) * std::conj(h(k, 0, 0)) - expected));
        }
    }
    assert_refused("(snapshots, subcarriers, 20, 20)",
                   [&] { fading(link_config(), settings); });
}

} // namespace
} // namespace gr::gsfim::core
