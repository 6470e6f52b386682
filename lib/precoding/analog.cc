// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/analog.h"
#include "lanes/multiply.h"
#include "precoding/dense.h"
#include <Eigen/Eigenvalues>
#include <cmath>
#include <complex>
#include <utility>

namespace gr::gsfim::core {
namespace {

using matrix = Eigen::MatrixXcd;

//! C: the sum of HᴴH over the users and subcarriers, with each H scaled to unit energy.
matrix transmit_covariance(const matrix_stack& channel, int rx)
{
    const int tx = channel.columns();
    const int rows = channel.rows();
    matrix_stack adjoint({ 1, tx, rows });
    matrix_stack product({ 1, tx, tx });
    // Diagonal loading, so that spare RF chains have a defined direction too.
    matrix sum = 1e-6 * matrix::Identity(tx, tx);
    for (int k = 0; k < channel.subcarriers(); ++k) {
        const auto h = Eigen::MatrixXcf::Map(channel.matrix(k), rows, tx);
        for (int first = 0; first < rows; first += rx) {
            const auto own = h.middleRows(first, rx).cast<std::complex<double>>();
            const double energy = own.squaredNorm();
            Eigen::MatrixXcf::Map(&adjoint(0, 0, first), tx, rx) =
                (own.adjoint() * (energy > 1e-60 ? 1 / energy : 0)).cast<sample>();
        }
        multiply({ adjoint.matrix(0), tx, rows, tx },
                 { channel.matrix(k), size_t(rows) },
                 { product.matrix(0), size_t(tx) },
                 tx);
        sum +=
            Eigen::MatrixXcf::Map(product.matrix(0), tx, tx).cast<std::complex<double>>();
    }
    return sum;
}

//! The nearest setting of a phase shifter with so many \p bits, or with any phase for 0.
std::complex<double> nearest_phase(std::complex<double> value, int bits)
{
    if (bits == 0) {
        const double size = std::sqrt(std::norm(value));
        return size > 0 ? value / size : 1;
    }
    const double step = 2 * M_PI / (1 << bits);
    return std::polar(1.0, step * std::round(std::arg(value) / step));
}

//! Alternating minimisation of ‖√C − A·X‖², the energy that A does not pass.
class phase_search
{
public:
    //! Starts from the phases of the dominant eigenvectors.
    phase_search(matrix covariance, int chains)
        : d_covariance(std::move(covariance)),
          d_phases(Eigen::SelfAdjointEigenSolver<matrix>(d_covariance)
                       .eigenvectors()
                       .rightCols(chains)),
          d_basis(d_phases),
          d_to_chains(chains, chains)
    {
    }

    void refine(int bits)
    {
        constexpr int max_rounds =
            30; // they gain 0.3 dB for `wide`, and more gain nothing
        d_phases =
            d_phases.unaryExpr([=](auto value) { return nearest_phase(value, bits); });
        orthonormalise();
        double passed = 0;
        for (int round = 0; round < max_rounds; ++round) {
            const matrix through = d_covariance * d_basis;
            const matrix within = d_basis.adjoint() * through;
            const double before = std::exchange(passed, within.trace().real());
            if (passed < before * (1 + 1e-4)) {
                break;
            }
            // The best X is A⁺√C. These are √C·Xᴴ and X·Xᴴ.
            const matrix targets = through * d_to_chains.adjoint();
            const matrix half = d_to_chains * within;
            const matrix overlaps = half * d_to_chains.adjoint();
            for (int c = 0; c < d_phases.cols(); ++c) {
                d_phases.col(c).setZero();
                const Eigen::VectorXcd best = targets.col(c) - d_phases * overlaps.col(c);
                d_phases.col(c) = best.unaryExpr(
                    [=](auto value) { return nearest_phase(value, bits); });
            }
            orthonormalise();
        }
    }

    analog_stage result() const
    {
        // A user gets only a few directions of its null space, near some columns of Q. An
        // eigenvector may serve another user alone, so a DFT spreads each over all
        // columns.
        const auto chains = d_phases.cols();
        matrix spread(chains, chains);
        for (int row = 0; row < chains; ++row) {
            for (int column = 0; column < chains; ++column) {
                spread(row, column) =
                    std::polar(1 / std::sqrt(chains), 2 * M_PI * row * column / chains);
            }
        }
        return { as_stack(d_phases),
                 as_stack(d_basis * spread),
                 as_stack(d_to_chains * spread) };
    }

private:
    static matrix_stack as_stack(const matrix& values)
    {
        matrix_stack stack({ 1, int(values.rows()), int(values.cols()) });
        set_matrix(stack, 0, values);
        return stack;
    }

    //! Gram-Schmidt. Coarse phases can make a column depend on those before it: then one
    //! sign is flipped, on the antenna that they cover least.
    void orthonormalise()
    {
        const double least =
            0.5 / std::sqrt(d_phases.rows()); // a flip moves 4 times that
        for (int c = 0; c < d_phases.cols(); ++c) {
            if (orthonormalise_column(c) < least) {
                Eigen::Index antenna = 0;
                d_basis.leftCols(c).rowwise().squaredNorm().minCoeff(&antenna);
                d_phases(antenna, c) *= -1;
                orthonormalise_column(c);
            }
        }
    }

    //! Returns the column's distance from the span of those before it.
    double orthonormalise_column(int c)
    {
        d_basis.col(c) = d_phases.col(c);
        d_to_chains.col(c).setUnit(c);
        for (int earlier = 0; earlier < c; ++earlier) {
            const auto overlap = d_basis.col(earlier).dot(d_basis.col(c));
            d_basis.col(c) -= overlap * d_basis.col(earlier);
            d_to_chains.col(c) -= overlap * d_to_chains.col(earlier);
        }
        const double distance = d_basis.col(c).norm();
        d_basis.col(c) *= 1 / distance;
        d_to_chains.col(c) *= 1 / distance;
        return distance;
    }

    matrix d_covariance;
    matrix d_phases;
    matrix d_basis;
    matrix d_to_chains;
};

} // namespace

analog_stage design_analog_stage(const link_config& config, const matrix_stack& channel)
{
    phase_search search(transmit_covariance(channel, config.rx_antennas()),
                        config.transmit_chains());
    search.refine(0); // on coarse phases alone the search is soon stuck
    if (config.phase_bits() > 0) {
        search.refine(config.phase_bits());
    }
    return search.result();
}

} // namespace gr::gsfim::core
