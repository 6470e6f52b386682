// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_MATCHED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_MATCHED_INL_H
#undef INCLUDED_GSFIM_MATCHED_INL_H
#else
#define INCLUDED_GSFIM_MATCHED_INL_H
#endif

#include "lanes/jacobi-inl.h"
#include "lanes/matrix-inl.h"
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <complex>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! The `matched` precoder's choice within a user's null space: A(AᴴA)^(-1/2)·W, where A
//! is the adjoint of the user's own channel there.
class lane_matcher
{
public:
    //! \p mixing is W.
    lane_matcher(int tx_antennas, matrix_stack mixing)
        : d_rx(mixing.rows()),
          d_mixing(std::move(mixing)),
          d_jacobi(1, d_rx),
          d_columns(size_t(d_rx) * tx_antennas),
          d_mixed(size_t(d_rx) * d_mixing.columns()),
          d_gains(d_rx)
    {
    }

    //! Adds to \p weights. A direction that the user cannot hear gets no power.
    void operator()(lane_matrix adjoint, lane_matrix weights)
    {
        // With A·V = U·Σ the result is U·VᴴW. Rotating A's columns takes conj(W) to VᵀW̄.
        const lane_matrix columns{ d_columns.data(), adjoint.rows, d_rx, adjoint.rows };
        columns.assign(adjoint);
        const int streams = weights.columns;
        for (int k = 0; k < d_rx; ++k) {
            for (int a = 0; a < streams; ++a) {
                d_mixed[k * streams + a] = splat(std::conj(d_mixing(0, k, a)));
            }
        }
        d_jacobi.orthogonalise({ columns.data, d_rx, columns.rows },
                               { d_mixed.data(), d_rx, streams },
                               d_gains.data());

        for (int k = 0; k < d_rx; ++k) {
            const vreal scale = hn::IfThenElseZero(d_gains[k] > splat(1e-6F),
                                                   one() / hn::Sqrt(d_gains[k]));
            for (int a = 0; a < streams; ++a) {
                vcomplex share = scale * d_mixed[k * streams + a];
                for (int row = 0; row < columns.rows; ++row) {
                    weights.column(a)[row] = add_conj_product(
                        weights.column(a)[row], share, columns.column(k)[row]);
                }
            }
        }
    }

private:
    int d_rx;
    matrix_stack d_mixing;
    lane_jacobi d_jacobi;
    lane_array<vcomplex> d_columns;
    lane_array<vcomplex> d_mixed;
    lane_array<vreal> d_gains;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
