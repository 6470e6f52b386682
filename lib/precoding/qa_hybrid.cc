// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/testing.h"
#include <cmath>
#include <complex>

namespace gr::gsfim::core {
namespace {

link_config hybrid_link(link_parameters link, int chains, int bits = 0)
{
    link.rf_chains = chains;
    link.phase_bits = bits;
    return link_config(with_precoder("hybrid", link));
}

link_parameters narrow_wide(bool power_min = true)
{
    return multi_user(4, 32, 4, 8, power_min);
}

//! What users hear per energy sent, in dB.
double gain_db(const link_config& config, const matrix_stack& channel)
{
    const auto weights = precoder_weights(config, channel);
    double heard = 0;
    for (int user = 0; user < config.users(); ++user) {
        heard += mean_power(equivalent_channel(config, channel, weights, user).view());
    }
    return 10 * std::log10(heard / config.users() / column_energy(weights));
}

void assert_factors_hold(const link_config& config, const matrix_stack& channel)
{
    const precoding design = precoder_design(config)(channel, 0);
    CPPUNIT_ASSERT(design.analog.shape() ==
                   (stack_shape{ 1, config.tx_antennas(), config.transmit_chains() }));
    for (const sample value : design.analog.view().values()) {
        CPPUNIT_ASSERT_DOUBLES_EQUAL(1, std::abs(value), 1e-6);
        const double steps = std::arg(value) / (2 * M_PI) * (1 << config.phase_bits());
        CPPUNIT_ASSERT(config.phase_bits() == 0 ||
                       std::abs(steps - std::round(steps)) < 1e-5);
    }
    matrix_stack product(design.weights.shape());
    for (int k = 0; k < channel.subcarriers(); ++k) {
        Eigen::MatrixXcf::Map(product.matrix(k), product.rows(), product.columns()) =
            as_matrix(design.analog, 0).lazyProduct(as_matrix(design.digital, k));
    }
    CPPUNIT_ASSERT(largest_difference(product.view(), design.weights.view()) < 1e-4);
    CPPUNIT_ASSERT(leakage(config, channel, product) < 1e-8);
}

GSFIM_TEST(hybrid_is_phase_shifters_times_a_digital_stage_and_leaks_under_minus_80_db)
{
    auto weighted = narrow_wide(false);
    weighted.user_powers = { 1, 2, 3, 4 };
    on_every_simd_target([&] {
        for (const auto& config : { hybrid_link(narrow_wide(), 0),
                                    hybrid_link(narrow_wide(), 18, 3),
                                    hybrid_link(weighted, 24, 1),
                                    hybrid_link(narrow_wide(), 32, 1),
                                    hybrid_link(multi_user(3, 9, 3, 2, true), 0, 2) }) {
            assert_factors_hold(config, etu_channel(config, 1));
        }
    });
}

GSFIM_TEST(coarse_phases_never_make_two_chains_the_same)
{
    // Among 4 x 4 matrices of signs, two in three are singular.
    const link_config config = hybrid_link(multi_user(2, 4, 2, 2, true), 4, 1);
    for (int frame = 0; frame < 50; ++frame) {
        assert_factors_hold(config, etu_channel(config, frame));
    }
}

GSFIM_TEST(hybrid_spans_the_null_spaces_of_its_plain_version)
{
    for (const int chains : { 16, 20 }) {
        const link_config config = hybrid_link(narrow_wide(false), chains);
        const auto channel = etu_channel(config, 2);
        on_every_simd_target([&] {
            const auto fast = precoder_weights(config, channel);
            const auto plain = plain_precoder_weights(config, channel);
            for (int k = 0; k < channel.subcarriers(); ++k) {
                for (int first = 0; first < 32; first += 8) {
                    const Eigen::MatrixXcf a = as_matrix(fast, k).middleCols(first, 8);
                    const Eigen::MatrixXcf b = as_matrix(plain, k).middleCols(first, 8);
                    CPPUNIT_ASSERT(a.lazyProduct(a.adjoint())
                                       .isApprox(b.lazyProduct(b.adjoint()), 1e-4));
                }
            }
        });
    }
}

GSFIM_TEST(one_chain_gets_the_whole_array_gain_of_one_path)
{
    const link_config config = hybrid_link(multi_user(1, 16, 1, 1, true), 1);
    matrix_stack channel(config.channel_shape());
    for (int k = 0; k < channel.subcarriers(); ++k) {
        for (int tx = 0; tx < 16; ++tx) {
            channel(k, 0, tx) = std::polar(1.0, 0.9 * tx + 0.3 * k);
        }
    }
    CPPUNIT_ASSERT_DOUBLES_EQUAL(10 * std::log10(16), gain_db(config, channel), 0.01);
}

GSFIM_TEST(more_chains_gain_more_up_to_what_bd_has)
{
    const link_config digital(link_parameters::preset("wide"));
    const auto channel = etu_channel(digital, 3);
    // Chains that ignored the channel would give 10·log10((chains − 12)/4) dB.
    double before = 0;
    for (const int chains : { 16, 20, 24, 28 }) {
        const double gain = gain_db(hybrid_link(digital.parameters(), chains), channel);
        CPPUNIT_ASSERT(gain > before &&
                       gain > 10 * std::log10((chains - 12) / 4.0) + 0.3);
        before = gain;
    }
    CPPUNIT_ASSERT_DOUBLES_EQUAL(gain_db(digital, channel),
                                 gain_db(hybrid_link(digital.parameters(), 32), channel),
                                 0.2);
}

GSFIM_TEST(too_few_chains_are_refused)
{
    CPPUNIT_ASSERT_EQUAL(16, hybrid_link(narrow_wide(), 0).transmit_chains());
    assert_refused("at least 16 RF chains", [] { hybrid_link(narrow_wide(), 15); });
    assert_refused("33 RF chains need as many", [] { hybrid_link(narrow_wide(), 33); });
    assert_refused("phase bits", [] { hybrid_link(narrow_wide(), 16, -1); });

    // One dimension cannot keep two virtual antennas apart.
    const auto link = multi_user(2, 4, 1, 2, true);
    CPPUNIT_ASSERT_EQUAL(3, hybrid_link(link, 0).transmit_chains());
    assert_refused("at least 3 RF chains", [&] { hybrid_link(link, 2); });
}

} // namespace

} // namespace gr::gsfim::core
