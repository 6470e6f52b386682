// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/block_diagonalization.h"
#include "precoding/matched_mixing.h"
#include <Eigen/SVD>

namespace gr::gsfim::core {
namespace {

using matrix = Eigen::MatrixXcd;
using svd = Eigen::JacobiSVD<matrix>;

//! The right singular vectors that the other users do not hear: eqs. (6) and (7).
matrix null_basis(const link_config& config, const matrix& channel, int user)
{
    if (config.users() == 1) {
        return matrix::Identity(channel.cols(), channel.cols());
    }
    const int above = user * config.rx_antennas();
    const int below = (config.users() - 1 - user) * config.rx_antennas();
    matrix others(above + below, channel.cols());
    others << channel.topRows(above), channel.bottomRows(below);
    return svd(others, Eigen::ComputeFullV)
        .matrixV()
        .rightCols(others.cols() - others.rows());
}

matrix user_weights(const link_config& config, const matrix& channel, int user)
{
    const int rx = config.rx_antennas();
    const int streams = config.virtual_antennas();
    const matrix basis = null_basis(config, channel, user);
    if (config.precoder() != "matched") {
        return basis.leftCols(streams);
    }
    // PHᴴ(HPHᴴ)^(-1/2) is PHᴴ with its singular values set to 1.
    const svd own(channel.middleRows(user * rx, rx) * basis,
                  Eigen::ComputeThinU | Eigen::ComputeThinV);
    const matrix_stack mixing = matched_mixing(config.codebook(), rx);
    const matrix w =
        Eigen::MatrixXcf::Map(mixing.matrix(0), rx, streams).cast<std::complex<double>>();
    return basis * own.matrixV() * own.matrixU().adjoint() * w;
}

} // namespace

void block_diagonalize_plain(const link_config& config,
                             const matrix_stack& channel,
                             matrix_stack& weights)
{
    const int streams = config.virtual_antennas();
    for (int k = 0; k < channel.subcarriers(); ++k) {
        const matrix h =
            Eigen::MatrixXcf::Map(channel.matrix(k), channel.rows(), channel.columns())
                .cast<std::complex<double>>();
        matrix f(weights.rows(), weights.columns());
        for (int user = 0; user < config.users(); ++user) {
            f.middleCols(user * streams, streams) = user_weights(config, h, user);
        }
        if (config.power_min() && h.cols() > h.rows()) {
            f = svd(h, Eigen::ComputeThinU | Eigen::ComputeThinV).solve(h * f); // H⁺HF
        }
        Eigen::MatrixXcf::Map(weights.matrix(k), f.rows(), f.cols()) = f.cast<sample>();
    }
}

} // namespace gr::gsfim::core
