// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <Eigen/Core>

namespace gr::gsfim::core {
namespace {

link_parameters multi_user(int users, int tx, int rx, int streams, bool power_min)
{
    link_parameters p;
    p.users = users;
    p.tx_antennas = tx;
    p.rx_antennas = rx;
    p.virtual_antennas = streams;
    p.active_antennas = 1;
    p.power_min = power_min;
    p.data_subcarriers = 36;
    return p;
}

std::vector<link_parameters> multi_user_links(bool power_min)
{
    return { multi_user(4, 20, 5, 5, power_min), multi_user(4, 32, 4, 8, power_min),
             multi_user(3, 9, 3, 2, power_min),  multi_user(7, 17, 2, 3, power_min),
             multi_user(1, 3, 2, 3, power_min),  multi_user(2, 3, 1, 2, power_min) };
}

Eigen::MatrixXcf as_matrix(const matrix_stack& stack, int subcarrier)
{
    return Eigen::MatrixXcf::Map(stack.matrix(subcarrier), stack.rows(), stack.columns());
}

//! What users hear of each other's signals, over what they hear of their own.
double leakage(const link_config& config,
               const matrix_stack& channel,
               const matrix_stack& weights)
{
    double leaked = 0;
    double wanted = 0;
    for (int k = 0; k < channel.subcarriers(); ++k) {
        const Eigen::MatrixXcf heard =
            as_matrix(channel, k).lazyProduct(as_matrix(weights, k));
        for (int row = 0; row < heard.rows(); ++row) {
            for (int column = 0; column < heard.cols(); ++column) {
                const bool own =
                    row / config.rx_antennas() == column / config.virtual_antennas();
                (own ? wanted : leaked) += std::norm(heard(row, column));
            }
        }
    }
    return leaked / wanted;
}

GSFIM_TEST(leakage_between_users_is_under_minus_80_db)
{
    on_every_simd_target([] {
        for (const bool power_min : { false, true }) {
            for (const auto& link : multi_user_links(power_min)) {
                const link_config config(link);
                const auto channel = random_stack(config.channel_shape(), 1);
                CPPUNIT_ASSERT(
                    leakage(config, channel, precoder_weights(config, channel)) < 1e-8);
            }
        }
    });
}

GSFIM_TEST(the_fast_precoder_spans_the_null_spaces_of_the_plain_one)
{
    // Here each null space has exactly Ns dimensions, so the projectors must be equal.
    const link_config config(multi_user(4, 20, 5, 5, false));
    const auto channel = random_stack(config.channel_shape(), 2);
    const auto plain = plain_precoder_weights(config, channel);
    on_every_simd_target([&] {
        const auto fast = precoder_weights(config, channel);
        for (int k = 0; k < channel.subcarriers(); ++k) {
            for (int first = 0; first < 20; first += 5) {
                const Eigen::MatrixXcf a = as_matrix(fast, k).middleCols(first, 5);
                const Eigen::MatrixXcf b = as_matrix(plain, k).middleCols(first, 5);
                CPPUNIT_ASSERT(a.adjoint().lazyProduct(a).isIdentity(1e-4));
                CPPUNIT_ASSERT(a.lazyProduct(a.adjoint())
                                   .isApprox(b.lazyProduct(b.adjoint()), 1e-4));
            }
        }
    });
}

GSFIM_TEST(power_minimisation_leaves_the_received_signal_unchanged)
{
    for (auto link : multi_user_links(false)) {
        const link_config full(link);
        link.power_min = true;
        const link_config least(link);
        const auto channel = random_stack(full.channel_shape(), 3);
        for (const auto design : { precoder_weights, plain_precoder_weights }) {
            const auto before = design(full, channel);
            const auto after = design(least, channel);
            for (int user = 0; user < full.users(); ++user) {
                CPPUNIT_ASSERT(
                    largest_difference(
                        equivalent_channel(full, channel, before, user).view(),
                        equivalent_channel(least, channel, after, user).view()) < 1e-4);
            }
        }
    }
}

GSFIM_TEST(power_minimisation_saves_what_theory_says)
{
    for (const auto& [link, saving_db] :
         { std::pair(multi_user(4, 20, 5, 5, true), 0.0),
           std::pair(multi_user(2, 10, 4, 5, true), 1.76),
           std::pair(multi_user(4, 20, 4, 5, true), 3.01),
           std::pair(multi_user(8, 40, 4, 5, true), 4.77),
           std::pair(multi_user(4, 32, 4, 8, true), 6.99) }) {
        const link_config config(link);
        stack_shape shape = config.channel_shape();
        shape.subcarriers = 1000;
        // At least 10,000 columns, each with a spread under 50%: 0.02 dB in the mean.
        const auto weights = precoder_weights(config, random_stack(shape, 4));
        const double column_energy = mean_power(weights.view()) * config.tx_antennas();
        CPPUNIT_ASSERT_DOUBLES_EQUAL(saving_db, -10 * std::log10(column_energy), 0.08);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            saving_db, -10 * std::log10(transmit_energy(config) / 0.75), 0.01);
    }
}

link_parameters matched(link_parameters link)
{
    link.precoder = "matched";
    return link;
}

GSFIM_TEST(the_matched_precoder_equals_its_plain_version)
{
    for (const auto& link : { multi_user(4, 20, 5, 5, true),
                              multi_user(4, 32, 4, 8, true),
                              multi_user(3, 10, 3, 2, false),
                              multi_user(1, 2, 2, 4, true) }) {
        const link_config config(matched(link));
        const auto channel = random_stack(config.channel_shape(), 6);
        const auto plain = plain_precoder_weights(config, channel);
        on_every_simd_target([&] {
            const auto fast = precoder_weights(config, channel);
            CPPUNIT_ASSERT(largest_difference(plain.view(), fast.view()) < 2e-3);
            CPPUNIT_ASSERT(leakage(config, channel, fast) < 1e-8);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                1, mean_power(fast.view()) * config.tx_antennas(), 1e-3);
        });
        CPPUNIT_ASSERT_EQUAL(0.75, transmit_energy(config));
    }
}

GSFIM_TEST(with_one_receive_antenna_matched_is_maximum_ratio_transmission)
{
    const link_config config(matched(multi_user(1, 2, 1, 1, true)));
    const std::vector<sample> channel = { { 0, 3 }, { 4, 0 } };
    const auto weights = precoder_weights(config, matrix_stack({ 1, 1, 2 }, channel));
    CPPUNIT_ASSERT(std::abs(weights(0, 0, 0) - sample(0, -0.6)) < 1e-6);
    CPPUNIT_ASSERT(std::abs(weights(0, 1, 0) - sample(0.8, 0)) < 1e-6);
}

GSFIM_TEST(the_matched_precoder_keeps_virtual_antennas_unalike)
{
    // Through an identity channel the weights are W. The first four rows of the DFT would
    // make neighbouring columns overlap by 0.65.
    const link_config config(matched(multi_user(1, 4, 4, 8, true)));
    const auto w =
        as_matrix(precoder_weights(config, matrix_stack::identity({ 1, 4, 4 })), 0);
    const Eigen::MatrixXcf overlaps =
        w.adjoint().lazyProduct(w) - Eigen::MatrixXcf::Identity(8, 8);
    CPPUNIT_ASSERT(overlaps.cwiseAbs().maxCoeff() < 0.501);
    CPPUNIT_ASSERT((w.lazyProduct(w.adjoint()) / 2).isIdentity(1e-5));
}

GSFIM_TEST(the_matched_precoder_is_refused_where_codewords_would_merge)
{
    auto link = matched(multi_user(1, 2, 2, 4, true));
    link.active_antennas = 2;
    assert_refused("cannot keep the codewords apart", [&] { link_config{ link }; });
    assert_refused("cannot keep the codewords apart",
                   [] { link_config{ matched(multi_user(1, 2, 1, 2, true)) }; });
    assert_refused("at least 6 transmit",
                   [] { link_config{ matched(multi_user(2, 5, 3, 2, true)) }; });

    // No two chords of a pentagon are both parallel and equally long.
    link.virtual_antennas = 5;
    link.order = 2;
    CPPUNIT_ASSERT_NO_THROW(link_config{ link });
}

void assert_degenerate_channels_are_safe(const link_config& config)
{
    auto channel = random_stack(config.channel_shape(), 5);
    for (int row = 0; row < channel.rows(); ++row) {
        for (int column = 0; column < channel.columns(); ++column) {
            channel(0, row, column) = 0;
            channel(1, row, column) = channel(1, 0, column);
            channel(2, row, column) *= 1e-25F;
            channel(3, row, column) *= 1e25F;
        }
    }
    on_every_simd_target([&] {
        const auto weights = precoder_weights(config, channel);
        CPPUNIT_ASSERT(weights.is_finite());
        for (int k = 0; k < 4; ++k) {
            CPPUNIT_ASSERT(as_matrix(weights, k).colwise().norm().maxCoeff() < 1.001);
        }
    });
}

GSFIM_TEST(degenerate_channels_give_finite_weights_within_the_budget)
{
    assert_degenerate_channels_are_safe(link_config(link_parameters::preset("wide")));
    assert_degenerate_channels_are_safe(
        link_config(matched(link_parameters::preset("wide"))));
}

GSFIM_TEST(malformed_channels_are_refused)
{
    const link_config config;
    auto channel = random_stack(config.channel_shape(), 5);
    channel(7, 1, 1) = NAN;
    assert_refused("NaN", [&] { precoder_weights(config, channel); });
    assert_refused("must have the shape", [&] {
        precoder_weights(config, matrix_stack({ 1, 2, 2 }));
    });
}

} // namespace
} // namespace gr::gsfim::core
