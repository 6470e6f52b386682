// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/method.h"
#include "precoding/testing.h"
#include <gnuradio/gsfim/core/error_rate.h>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config regularized(const link_parameters& link)
{
    return link_config(with_precoder("regularized", link));
}

GSFIM_TEST(regularized_is_bd_without_noise_and_tends_to_it)
{
    for (const bool power_min : { false, true }) {
        for (const auto& link : multi_user_links(power_min)) {
            const auto channel = random_stack(link_config(link).channel_shape(), 1);
            const auto bd = precoder_weights(link_config(link), channel);
            const auto difference = [&](float noise_power) {
                return largest_difference(
                    bd.view(),
                    precoder_weights(regularized(link), channel, noise_power).view());
            };
            CPPUNIT_ASSERT_EQUAL(0.0, difference(0));
            CPPUNIT_ASSERT(difference(1e-10) < 2e-3);
        }
    }
}

GSFIM_TEST(regularized_equals_its_plain_version)
{
    for (const bool power_min : { false, true }) {
        auto links = multi_user_links(power_min);
        links.push_back(multi_user(3, 8, 3, 2, power_min)); // fewer dimensions than Nrx
        for (const auto& link : links) {
            const link_config config = regularized(link);
            auto channel = random_stack(config.channel_shape(), 2);
            for (int row = 0; row < config.rx_antennas(); ++row) {
                mix_rows(channel, row, 0.1, 0, 0);
            }
            // Both start from the same basis.
            precoding plain;
            plain.weights = matrix_stack(config.weights_shape());
            make_plain_regularized(config, [&] {
                return make_bd(precoder_sizes(config), power_min, null_basis::continuous);
            })->design(channel, 0.05, plain);
            on_every_simd_target([&] {
                CPPUNIT_ASSERT(
                    largest_difference(plain.weights.view(),
                                       precoder_weights(config, channel, 0.05).view()) <
                    2e-3);
            });
        }
    }
}

GSFIM_TEST(for_single_antennas_regularized_points_as_mmse_channel_inversion)
{
    // With H = [[1, 0], [1, 1]] and α = N0/E = 1, Hᴴ(HHᴴ + αI)⁻¹ is [[2, 1], [−1, 2]]/5.
    const link_config config = regularized(multi_user(2, 2, 1, 1, true));
    const std::vector<sample> values = { 1, 0, 1, 1 };
    for (const auto design : { precoder_weights, plain_precoder_weights }) {
        const auto f = design(config, matrix_stack({ 1, 2, 2 }, values), 0.75);
        CPPUNIT_ASSERT(std::abs(f(0, 0, 0) / f(0, 1, 0) + 2.0F) < 1e-5);
        CPPUNIT_ASSERT(std::abs(f(0, 0, 1) / f(0, 1, 1) - 0.5F) < 1e-5);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, column_energy(f), 1e-5);
    }
}

GSFIM_TEST(leakage_power_is_what_a_silent_user_receives)
{
    const link_config config = regularized({});
    const auto channel = etu_channel(config, 1);
    const auto weights = precoder_weights(config, channel, 0.3);
    signal_buffer streams = random_streams(config, 14, 1);
    const size_t items = streams.view().items();
    signal_buffer own(items, 5);
    insert_user(own, 2, streams);
    signal_buffer sent(items, 20);
    signal_buffer received(items, 20);
    weights.multiply(streams, sent);
    channel.multiply(sent, received);
    extract_user(received, 2, own);
    // 4032 items, with a spread of about 100%: four standard deviations.
    CPPUNIT_ASSERT_DOUBLES_EQUAL(
        1, leakage_power(config, channel, weights, 2) / mean_power(own), 0.063);
}

GSFIM_TEST(regularized_serves_users_who_are_almost_in_the_same_place)
{
    const auto link = multi_user(2, 4, 2, 2, true);
    auto channel = random_stack(link_config(link).channel_shape(), 3);
    mix_rows(channel, 2, 0.03, 0, 1);
    mix_rows(channel, 3, 0.03, 1, 1);
    const float noise_power = noise_power_at(link_config(link), 15);
    const auto sinr = [&](const link_config& config) {
        const auto weights = precoder_weights(config, channel, noise_power);
        return mean_power(equivalent_channel(config, channel, weights, 0).view()) /
               (noise_power + leakage_power(config, channel, weights, 0));
    };
    CPPUNIT_ASSERT(sinr(regularized(link)) > 4 * sinr(link_config(link)));
}

//! The subblock errors at each SNR.
std::vector<double> errors_on_iid(const link_config& config,
                                  const std::vector<double>& snrs_db)
{
    channel_settings channel;
    channel.profile = "iid";
    std::vector<double> errors(snrs_db.size());
    for (const auto& frame :
         error_rate_simulator(config, channel, {}).run(0, 30, snrs_db)) {
        for (size_t i = 0; i < errors.size(); ++i) {
            errors[i] += double(frame[i].subblock_errors);
        }
    }
    return errors;
}

GSFIM_TEST(regularized_errs_less_than_bd_at_low_snr_and_never_more)
{
    for (auto link : { multi_user(2, 4, 2, 2, true),
                       multi_user(3, 7, 2, 2, true),
                       multi_user(3, 7, 2, 2, false),
                       multi_user(4, 4, 1, 1, true) }) {
        link.data_subcarriers = 288;
        link.symbols_per_frame = 1; // so that errors are independent
        const std::vector<double> snrs_db = { 3, 9, 15, 21 };
        const auto before = errors_on_iid(link_config(link), snrs_db);
        const auto after = errors_on_iid(regularized(link), snrs_db);
        CPPUNIT_ASSERT(after[0] < before[0] - 4 * std::sqrt(before[0] + after[0]));
        for (size_t i = 1; i < snrs_db.size(); ++i) {
            CPPUNIT_ASSERT(after[i] <= before[i] + 3 * std::sqrt(before[i] + after[i]));
        }
    }
}

GSFIM_TEST(a_sweep_designs_regularized_anew_for_each_snr)
{
    const link_config config = regularized(link_parameters::preset("radio-4tx"));
    error_rate_simulator simulator(config, {}, {});
    CPPUNIT_ASSERT_EQUAL(simulator.run(0, 1, { 3 })[0][0].bit_errors,
                         simulator.run(0, 1, { 30, 3 })[0][1].bit_errors);
    CPPUNIT_ASSERT(simulator.deficient_frames() == std::vector<uint64_t>(2));
}

} // namespace

} // namespace gr::gsfim::core
