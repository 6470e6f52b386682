// SPDX-License-Identifier: GPL-3.0-or-later

// Between a matrix_stack and Eigen's matrices in double precision.

#ifndef INCLUDED_GSFIM_PRECODING_DENSE_H
#define INCLUDED_GSFIM_PRECODING_DENSE_H

#include <gnuradio/gsfim/core/matrix_stack.h>
#include <Eigen/Core>
#include <complex>

namespace gr::gsfim::core {

inline Eigen::MatrixXcd dense_matrix(const matrix_stack& stack, int subcarrier)
{
    return Eigen::MatrixXcf::Map(stack.matrix(subcarrier), stack.rows(), stack.columns())
        .cast<std::complex<double>>();
}

inline void
set_matrix(matrix_stack& stack, int subcarrier, const Eigen::MatrixXcd& matrix)
{
    Eigen::MatrixXcf::Map(stack.matrix(subcarrier), stack.rows(), stack.columns()) =
        matrix.cast<sample>();
}

} // namespace gr::gsfim::core

#endif
