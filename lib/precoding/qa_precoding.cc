// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/testing.h"
#include <cmath>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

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

GSFIM_TEST(either_basis_keeps_more_users_apart_than_a_vector_has_lanes)
{
    const link_config config(multi_user(19, 22, 1, 2, true));
    const auto channel = random_stack(config.channel_shape(), 1);
    on_every_simd_target([&] {
        for (const auto basis : { null_basis::any, null_basis::continuous }) {
            const precoding design = precoder_design(config, basis)(channel, 0);
            CPPUNIT_ASSERT(leakage(config, channel, design.weights) < 1e-8);
            CPPUNIT_ASSERT(design.deficient_users.empty());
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
            const auto before = design(full, channel, 0);
            const auto after = design(least, channel, 0);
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
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            saving_db, -10 * std::log10(column_energy(weights)), 0.08);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            saving_db, -10 * std::log10(transmit_energy(config) / 0.75), 0.01);
    }
}

link_parameters matched(const link_parameters& link)
{
    return with_precoder("matched", link);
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
    assert_refused("noise power", [&] {
        precoder_weights(config, random_stack(config.channel_shape(), 5), -1);
    });
    assert_refused("must have the shape", [&] {
        precoder_weights(config, matrix_stack({ 1, 2, 2 }));
    });
}

} // namespace
} // namespace gr::gsfim::core
