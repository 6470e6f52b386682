// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/channel_estimator.h"
#include "testing/air.h"
#include <gnuradio/gsfim/core/error_rate.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <cmath>
#include <complex>
#include <utility>

namespace gr::gsfim::core {
namespace {

double mean_square_error(const_signal_view a, const_signal_view b)
{
    double sum = 0;
    for (size_t i = 0; i < a.values().size(); ++i) {
        sum += std::norm(a.values()[i] - b.values()[i]);
    }
    return sum / double(a.values().size());
}

//! Over 20 draws of ETU, as a share of the noise: what is left, and what is claimed to
//! be.
std::pair<double, double>
smoothing_errors(const char* preset, double snr_db, bool is_precoded)
{
    const link_config config(link_parameters::preset(preset));
    const fading model(config, "etu", 1);
    const auto variance = float(std::pow(10, -snr_db / 10));
    std::pair<double, double> sums;
    for (int draw = 0; draw < 20; ++draw) {
        const matrix_stack full = model.response(draw);
        const matrix_stack truth =
            is_precoded
                ? equivalent_channel(config, full, precoder_weights(config, full), 0)
                : full;
        matrix_stack estimate = truth;
        random_draw(1, random_purpose::noise, draw)
            .add_gaussian(variance, estimate.view().values());
        frequency_smoother smoother(subcarrier_frequencies(config),
                                    truth.view().antennas());
        sums.second += smoother.smooth(estimate.view(), variance) / 20;
        sums.first += mean_square_error(truth.view(), estimate.view()) / variance / 20;
    }
    return sums;
}

GSFIM_TEST(smoothing_does_as_well_as_knowing_that_the_prefix_holds_the_channel)
{
    // Cutting to 64 of 512 delays would leave 1/8 of the noise, and a little at the
    // edges.
    for (const double snr_db : { 0, 10, 20 }) {
        const auto [left, claimed] = smoothing_errors("radio-4tx", snr_db, false);
        CPPUNIT_ASSERT_LESS(0.16, left);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(left, claimed, left / 2);
    }
}

GSFIM_TEST(smoothing_never_harms_a_precoded_channel_with_its_long_tails)
{
    for (const char* preset : { "radio-4tx", "base" }) {
        CPPUNIT_ASSERT_LESS(0.35, smoothing_errors(preset, 10, true).first);
        CPPUNIT_ASSERT_LESS(0.8, smoothing_errors(preset, 25, true).first);
        CPPUNIT_ASSERT_LESS(1.05, smoothing_errors(preset, 45, true).first);
    }
}

GSFIM_TEST(the_noise_power_includes_what_another_user_leaks)
{
    const link_config config(link_parameters::preset("radio-4tx"));
    auto own = orthogonal_pilots::for_user(config, 0);
    const auto wanted = own.sent();
    const auto leaked = orthogonal_pilots::for_user(config, 1).sent();
    const size_t carriers = config.data_subcarriers();
    signal_buffer heard(own.symbols() * carriers, 2);
    for (int symbol = 0; symbol < own.symbols(); ++symbol) {
        const signal_view part = heard.view().slice(symbol * carriers, carriers);
        for (size_t i = 0; i < 2 * carriers; ++i) {
            part.values()[i] = wanted[symbol].view().values()[i] +
                               0.2F * leaked[symbol].view().values()[i];
        }
    }
    random_draw(1, random_purpose::noise, 0).add_gaussian(0.01F, heard.view().values());
    matrix_stack channel(config.equivalent_channel_shape());
    const double expected = 0.01 + 0.04 * 3 / 8; // an entry has the energy 3/8
    CPPUNIT_ASSERT_DOUBLES_EQUAL(expected,
                                 mean_power(own.despread(heard, channel)) / own.symbols(),
                                 4 * expected / 24);
    const double error =
        mean_square_error(matrix_stack::identity(channel.shape()).view(), channel.view());
    CPPUNIT_ASSERT_DOUBLES_EQUAL(expected * 8 / 9, error, 4 * expected / 24);
}

error_counts simulate(const trial_settings& settings, double snr_db, size_t frames)
{
    error_rate_simulator simulator(
        link_config(link_parameters::preset("radio-4tx")), {}, {}, 1, settings);
    error_counts sum;
    for (const auto& frame : simulator.run(0, frames, { snr_db })) {
        sum += frame[0];
    }
    return sum;
}

// Both sides of each comparison see the same draws of the fading, which dominate the
// spread.
GSFIM_TEST(estimated_knowledge_costs_under_2_5_db)
{
    trial_settings estimated;
    estimated.estimated = true;
    CPPUNIT_ASSERT_LESS(simulate({}, 8.5, 100).bit_errors,
                        simulate(estimated, 11, 100).bit_errors);
}

GSFIM_TEST(soft_decoding_gains_over_1_5_db)
{
    const trial_settings soft{ channel_code::make("cc"), true, true };
    const trial_settings hard{ soft.code, false, true };
    CPPUNIT_ASSERT_LESS(simulate(hard, 6.5, 100).packet_errors,
                        simulate(soft, 5, 100).packet_errors);
}

} // namespace
} // namespace gr::gsfim::core
