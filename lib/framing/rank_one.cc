// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/rank_one.h"
#include "base/frequency_shift.h"
#include "precoding/dense.h"
#include "precoding/matched_mixing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Other eigenmodes this weak (-20 dB) are of no use under 30 dB of SNR.
constexpr double negligible_modes = 0.01;

//! The phase difference between neighbouring antennas changes by this many cycles over
//! the band. That is 110° between the subcarriers of a subblock of four. Of the angles
//! from 0° to 160°, it gives `radio-2tx` the largest minimum distance at the worst
//! channel phase: 0.31, squared, against 0.02 at 90°.
constexpr double stagger_turns = 4 * 110.0 / 360;

//! The strongest transmit direction, if the rest is negligible.
std::optional<Eigen::VectorXcd> only_beam(const matrix_stack& channel, double& gain)
{
    constexpr int most_looks = 32;
    const int looks = std::min(most_looks, channel.subcarriers());
    const int rx = channel.rows();
    Eigen::MatrixXcd rows(looks * rx, channel.columns());
    for (int look = 0; look < looks; ++look) {
        rows.middleRows(Eigen::Index{ look } * rx, rx) =
            dense_matrix(channel, (2 * look + 1) * channel.subcarriers() / (2 * looks));
    }
    // With the other modes so weak, each step of the power method gains 40 dB.
    Eigen::Index strongest = 0;
    rows.rowwise().squaredNorm().maxCoeff(&strongest);
    Eigen::VectorXcd beam = rows.row(strongest).adjoint().normalized();
    beam = rows.adjoint().lazyProduct(rows.lazyProduct(beam).eval()).normalized();
    const double heard = rows.lazyProduct(beam).squaredNorm();
    gain = heard / looks;
    return rows.squaredNorm() - heard < negligible_modes * heard ? std::optional(beam)
                                                                 : std::nullopt;
}

//! Steps of 90° over a power of two. Such phasors are linearly independent over the
//! Gaussian rationals, so no two sums of QAM symbols are equal, at any order.
matrix_stack folding_phases(int streams)
{
    int steps = 1;
    while (steps < streams) {
        steps *= 2;
    }
    matrix_stack phases({ 1, 1, streams });
    for (int stream = 0; stream < streams; ++stream) {
        phases(0, 0, stream) = sample(phasor(0.25 * stream / steps));
    }
    return phases;
}

//! The squared minimum distance of a subcarrier's codewords on the one beam. It is taken
//! as 0 if they are too many for any radio's SNR to separate in one dimension.
double least_folded_distance(const codebook& book, const matrix_stack& phases)
{
    constexpr int most_bits = 10;
    if (book.subcarrier_bits() > most_bits) {
        return 0;
    }
    const signal_buffer images = subcarrier_images(book, phases);
    const span<const sample> points = images.view().values();
    double least = INFINITY;
    for (size_t i = 0; i < points.size(); ++i) {
        for (size_t j = 0; j < i; ++j) {
            least = std::min<double>(least, std::norm(points[i] - points[j]));
        }
    }
    return least;
}

} // namespace

std::optional<folded_weights> fold_if_rank_one(const link_config& config,
                                               const channel_report& report)
{
    const int streams = config.virtual_antennas();
    double gain = 0;
    const auto beam = streams > 1 ? only_beam(report.channel, gain) : std::nullopt;
    if (!beam) {
        return {};
    }
    const matrix_stack phases = folding_phases(streams);
    const Eigen::MatrixXcd folded = beam->lazyProduct(dense_matrix(phases, 0));
    matrix_stack weights({ config.data_subcarriers(), config.tx_antennas(), streams });
    for (int k = 0; k < weights.subcarriers(); ++k) {
        set_matrix(weights, k, folded);
    }
    // Two points are confused with probability Q(√(d²/2N0)). At d² = 2·N0 that is 16%,
    // beyond what the codes correct.
    const double heard = gain * config.transmit_energy() / config.stream_energy();
    return folded_weights{ std::move(weights),
                           heard * least_folded_distance(config.codebook(), phases) >
                               2 * report.noise_power };
}

void stagger_delays(const link_config& config, matrix_stack& weights)
{
    const std::vector<int> frequencies = subcarrier_frequencies(config);
    const double slope = stagger_turns / config.data_subcarriers();
    // They take at most a quarter of the cyclic prefix.
    const int delays =
        std::min(weights.rows(),
                 1 + int(config.prefix_length() / (slope * config.fft_size()) / 4));
    for (int k = 0; k < weights.subcarriers(); ++k) {
        for (int antenna = 0; antenna < weights.rows(); ++antenna) {
            const auto turn = sample(
                phasor(slope * frequencies[k] * (antenna % delays - (delays - 1) / 2.0)));
            for (int column = 0; column < weights.columns(); ++column) {
                weights(k, antenna, column) *= turn;
            }
        }
    }
}

} // namespace gr::gsfim::core
