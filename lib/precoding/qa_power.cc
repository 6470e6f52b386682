// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/testing.h"
#include <cmath>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

double in_db(double ratio) { return 10 * std::log10(ratio); }

std::vector<double> heard_powers(const link_config& config,
                                 const matrix_stack& channel,
                                 const matrix_stack& weights)
{
    std::vector<double> powers(config.users());
    for (int user = 0; user < config.users(); ++user) {
        powers[user] =
            mean_power(equivalent_channel(config, channel, weights, user).view());
    }
    return powers;
}

GSFIM_TEST(every_precoder_sends_the_stated_power)
{
    auto equalised = link_parameters::preset("wide");
    equalised.power_control = "equal-snr";
    equalised.rf_chains = 24;
    equalised.phase_bits = 2;
    auto weighted = link_parameters::preset("wide");
    weighted.user_powers = { 1, 2, 3, 10 };
    for (const auto& link : { link_parameters::preset("base"),
                              link_parameters::preset("wide"),
                              equalised,
                              weighted }) {
        for_every_precoder(link, [](const link_config& config) {
            // 18,432 items, whose energy has a spread of about 70%: 0.025 dB in the mean.
            constexpr int frames = 16;
            constexpr int symbols = 4;
            precoder_design design(config, null_basis::any);
            signal_buffer sent(size_t(symbols) * config.data_subcarriers(),
                               config.tx_antennas());
            double energy = 0;
            for (int frame = 0; frame < frames; ++frame) {
                design(etu_channel(config, frame), noise_power_at(config, 0))
                    .weights.multiply(random_streams(config, symbols, frame), sent);
                energy +=
                    mean_power(sent) * config.tx_antennas() / config.users() / frames;
            }
            CPPUNIT_ASSERT_DOUBLES_EQUAL(0, in_db(energy / transmit_energy(config)), 0.1);
        });
    }
}

GSFIM_TEST(user_powers_share_out_the_same_total)
{
    auto link = multi_user(3, 9, 3, 3, false);
    const auto channel = random_stack(link_config(link).channel_shape(), 1);
    link.user_powers = { 10, 20, 60 };
    for (const char* name : { "bd", "matched", "hybrid" }) {
        const auto weights =
            precoder_weights(link_config(with_precoder(name, link)), channel);
        for (const auto& [column, energy] :
             { std::pair(0, 1 / 3.0), std::pair(4, 2 / 3.0), std::pair(8, 2.0) }) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                energy, as_matrix(weights, 5).col(column).squaredNorm(), 1e-3);
        }
    }
}

GSFIM_TEST(equal_snr_makes_up_for_a_weak_user)
{
    auto link = multi_user(3, 10, 2, 2, true);
    link.power_control = "equal-snr";
    for_every_precoder(link, [](const link_config& config) {
        auto channel = random_stack(config.channel_shape(), 2);
        mix_rows(channel, 0, 0.1, 0, 0);
        mix_rows(channel, 1, 0.1, 0, 0);
        const auto weights = precoder_weights(config, channel, 0.01);
        const auto heard = heard_powers(config, channel, weights);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, heard[1] / heard[0], 1e-4);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, heard[2] / heard[0], 1e-4);

        auto plain = config.parameters();
        plain.power_control = "none";
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            column_energy(precoder_weights(link_config(plain), channel, 0.01)),
            column_energy(weights),
            1e-4);
    });
}

GSFIM_TEST(equal_snr_does_not_spend_the_power_on_a_user_out_of_reach)
{
    auto link = multi_user(3, 6, 2, 2, true);
    link.power_control = "equal-snr";
    const link_config config(link);
    auto channel = random_stack(config.channel_shape(), 3);
    mix_rows(channel, 0, 1e-5, 0, 0);
    mix_rows(channel, 1, 1e-5, 0, 0);
    const auto heard = heard_powers(config, channel, precoder_weights(config, channel));
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, heard[2] / heard[1], 1e-4);
    // The mean of 144 values of unit mean and spread, within five standard deviations.
    CPPUNIT_ASSERT_DOUBLES_EQUAL(1, heard[1], 5 / 12.0);
}

void assert_deficient(const link_config& config,
                      const matrix_stack& channel,
                      const std::vector<int>& users)
{
    on_every_simd_target([&] {
        const precoding design = precoder_design(config)(channel, 0.1);
        CPPUNIT_ASSERT_MESSAGE(config.precoder(), design.deficient_users == users);
        CPPUNIT_ASSERT(design.weights.is_finite() && design.digital.is_finite());
        CPPUNIT_ASSERT(column_energy(design.weights) < 1.001);
    });
}

GSFIM_TEST(a_rank_deficient_channel_names_its_users_and_keeps_the_budget)
{
    for (auto link : { multi_user(4, 20, 5, 5, true), multi_user(4, 32, 4, 8, true) }) {
        for (const char* control : { "none", "equal-snr" }) {
            link.power_control = control;
            for_every_precoder(link, [](const link_config& config) {
                const int rx = config.rx_antennas();
                const auto sound = random_stack(config.channel_shape(), 4);
                assert_deficient(config, sound, {});
                assert_deficient(config, matrix_stack(sound.shape()), { 0, 1, 2, 3 });

                auto dead_antenna = sound;
                mix_rows(dead_antenna, 2 * rx + 1, 0, 0, 0);
                assert_deficient(config, dead_antenna, { 2 });

                auto twins = sound;
                for (int row = 0; row < rx; ++row) {
                    mix_rows(twins, 3 * rx + row, 0, rx + row, 0.5);
                }
                assert_deficient(config, twins, { 1, 3 });
            });
        }
    }
}

GSFIM_TEST(extreme_gains_and_noise_powers_keep_the_budget)
{
    auto link = multi_user(3, 10, 2, 2, true);
    link.power_control = "equal-snr";
    for_every_precoder(link, [](const link_config& config) {
        for (const float gain : { 1e-38F, 1e-20F, 1e20F, 1e37F }) {
            auto channel = random_stack(config.channel_shape(), 5);
            mix_rows(channel, 0, gain, 0, 0);
            mix_rows(channel, 1, gain, 0, 0);
            for (const float noise_power : { 1e-38F, 1.0F, 3e38F }) {
                const auto weights = precoder_weights(config, channel, noise_power);
                CPPUNIT_ASSERT(weights.is_finite() && column_energy(weights) < 1.001);
            }
        }
        CPPUNIT_ASSERT_EQUAL(
            0, precoder_weights(config, matrix_stack({ 0, 6, 10 }), 1).subcarriers());
    });
}

} // namespace

} // namespace gr::gsfim::core
