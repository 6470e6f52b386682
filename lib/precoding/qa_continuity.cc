// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/testing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The share of the energy of HF that no span of delays as long as the prefix holds.
//! The Hann window keeps the edges of the band from spreading it.
double share_beyond_prefix(const link_config& config, null_basis basis, int frames)
{
    const std::vector<int> bins = subcarrier_frequencies(config);
    const int size = config.fft_size();
    matrix_stack to_delays({ 1, size, int(bins.size()) });
    for (int k = 0; k < to_delays.columns(); ++k) {
        const double window =
            std::pow(std::sin(M_PI * (k + 0.5) / to_delays.columns()), 2);
        for (int delay = 0; delay < size; ++delay) {
            to_delays(0, delay, k) =
                std::polar(window, 2 * M_PI * bins[k] * (delay - size / 2.0) / size);
        }
    }
    precoder_design design(config, basis);
    signal_buffer response(1, to_delays.columns());
    signal_buffer delays(1, size);
    Eigen::ArrayXd profile = Eigen::ArrayXd::Zero(size);
    for (int frame = 0; frame < frames; ++frame) {
        const matrix_stack channel = etu_channel(config, frame);
        const matrix_stack seen = equivalent_channel(
            config, channel, design(channel, 0).weights, frame % config.users());
        for (int entry = 0; entry < seen.view().antennas(); ++entry) {
            extract_user(seen.view(), entry, { response.view().item(0), bins.size(), 1 });
            to_delays.multiply(response, delays);
            for (int delay = 0; delay < size; ++delay) {
                profile[delay] += std::norm(delays.view()(0, delay));
            }
        }
    }
    double within = 0;
    for (int first = 0; first + config.prefix_length() < size; ++first) {
        within =
            std::max(within, profile.segment(first, config.prefix_length() + 1).sum());
    }
    return 1 - within / profile.sum();
}

GSFIM_TEST(a_continuous_basis_keeps_the_equivalent_channel_short)
{
    // By this measure H itself has 0.8% beyond the prefix.
    for (const auto& [preset, most] : { std::pair("radio-4tx", 0.02),
                                        std::pair("base", 0.05),
                                        std::pair("wide", 0.02) }) {
        const link_config config(link_parameters::preset(preset));
        const double share = share_beyond_prefix(config, null_basis::continuous, 60);
        const double other = share_beyond_prefix(config, null_basis::any, 60);
        CPPUNIT_ASSERT(share < most);
        CPPUNIT_ASSERT(other > 2 * share);
    }
}

//! The energy of the steps between subcarriers, over that of the weights on ETU.
double roughness(const link_config& config, null_basis basis)
{
    const auto weights =
        precoder_design(config, basis)(etu_channel(config, 1), 0.05).weights;
    double change = 0;
    double total = 0;
    for (int k = 1; k < weights.subcarriers(); ++k) {
        change += (as_matrix(weights, k) - as_matrix(weights, k - 1)).squaredNorm();
        total += as_matrix(weights, k).squaredNorm();
    }
    return change / total;
}

GSFIM_TEST(neighbouring_subcarriers_have_much_the_same_weights)
{
    for (const char* preset : { "base", "wide" }) {
        for_every_precoder(
            link_parameters::preset(preset), [](const link_config& config) {
                const double own = roughness(config, null_basis::continuous);
                CPPUNIT_ASSERT(own < 0.2); // a tenth of what unrelated weights have
                CPPUNIT_ASSERT(config.precoder() == "matched" ||
                               own < roughness(config, null_basis::any));
            });
    }
}

//! User 0's weights by SVDs in double precision: each is the closest to the one before.
std::vector<Eigen::MatrixXcd> plain_transport(const link_config& config,
                                              const matrix_stack& channel,
                                              const Eigen::MatrixXcd& start)
{
    using svd = Eigen::JacobiSVD<Eigen::MatrixXcd>;
    const int others = (config.users() - 1) * config.rx_antennas();
    std::vector<Eigen::MatrixXcd> weights;
    for (int k = 0; k < channel.subcarriers(); ++k) {
        const Eigen::MatrixXcd spared =
            as_matrix(channel, k).bottomRows(others).cast<std::complex<double>>();
        const Eigen::MatrixXcd basis = svd(spared, Eigen::ComputeFullV)
                                           .matrixV()
                                           .rightCols(config.tx_antennas() - others);
        if (k == 0) {
            weights.push_back(start);
        } else {
            const svd overlap(basis.adjoint() * weights.back(),
                              Eigen::ComputeThinU | Eigen::ComputeThinV);
            weights.emplace_back(basis * overlap.matrixU() * overlap.matrixV().adjoint());
        }
    }
    return weights;
}

GSFIM_TEST(the_continuous_basis_is_the_parallel_transport_of_the_first)
{
    for (const auto& link : { multi_user(4, 20, 5, 5, false),
                              multi_user(4, 32, 4, 8, false),
                              multi_user(3, 9, 3, 2, false) }) {
        const link_config config(link);
        const int streams = config.virtual_antennas();
        for (const auto& channel :
             { etu_channel(config, 1), random_stack(config.channel_shape(), 1) }) {
            const auto plain =
                plain_transport(config,
                                channel,
                                as_matrix(precoder_weights(config, channel), 0)
                                    .leftCols(streams)
                                    .cast<std::complex<double>>());
            on_every_simd_target([&] {
                const auto fast = precoder_weights(config, channel);
                for (int k = 0; k < channel.subcarriers(); ++k) {
                    CPPUNIT_ASSERT(as_matrix(fast, k).leftCols(streams).isApprox(
                        plain[k].cast<sample>(), 1e-3));
                }
            });
        }
    }
}

GSFIM_TEST(gains_phases_and_delays_of_users_leave_the_weights_unchanged)
{
    for (const char* preset : { "base", "wide" }) {
        const link_config config(link_parameters::preset(preset));
        const auto channel = etu_channel(config, 2);
        auto reported = channel;
        for (int k = 0; k < channel.subcarriers(); ++k) {
            for (int row = 0; row < channel.rows(); ++row) {
                const int user = row / config.rx_antennas();
                for (int tx = 0; tx < channel.columns(); ++tx) {
                    reported(k, row, tx) *=
                        sample(std::polar(std::pow(30, user), 1 + 0.7 * user * k));
                }
            }
        }
        CPPUNIT_ASSERT(largest_difference(precoder_weights(config, channel).view(),
                                          precoder_weights(config, reported).view()) <
                       1e-3);
    }
}

GSFIM_TEST(a_users_basis_does_not_depend_on_its_own_channel)
{
    const link_config config(multi_user(4, 32, 4, 8, false));
    const auto channel = etu_channel(config, 3);
    auto changed = etu_channel(config, 4);
    for (int k = 0; k < channel.subcarriers(); ++k) {
        Eigen::MatrixXcf::Map(changed.matrix(k), 16, 32).topRows(12) =
            as_matrix(channel, k).topRows(12);
    }
    const auto before = precoder_weights(config, channel);
    const auto after = precoder_weights(config, changed);
    for (int k = 0; k < channel.subcarriers(); ++k) {
        CPPUNIT_ASSERT(as_matrix(before, k).rightCols(8) ==
                       as_matrix(after, k).rightCols(8));
    }
}

GSFIM_TEST(the_basis_stays_orthonormal_over_any_band_and_any_jump)
{
    auto channel = random_stack({ 20000, 4, 4 }, 7);
    // Here the users trade places, and no basis is closer than another.
    for (int k = 100; k < 104; ++k) {
        for (int i = 0; i < 16; ++i) {
            channel(k, i / 4, i % 4) = i / 4 == (i + 2 * k) % 4 ? 1 : 0;
        }
    }
    on_every_simd_target([&] {
        for (const int streams : { 1, 2 }) {
            const link_config config(multi_user(2, 4, 2, streams, false));
            const auto weights = precoder_weights(config, channel);
            for (const int k : { 101, 102, 103, 19999 }) {
                const Eigen::MatrixXcf own = as_matrix(weights, k).leftCols(streams);
                CPPUNIT_ASSERT(own.adjoint().lazyProduct(own).isIdentity(1e-5));
            }
        }
    });
}

} // namespace

} // namespace gr::gsfim::core
