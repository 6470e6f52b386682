// SPDX-License-Identifier: GPL-3.0-or-later

// Householder QR without pivoting, one matrix in each lane.

#if defined(INCLUDED_GSFIM_HOUSEHOLDER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_HOUSEHOLDER_INL_H
#undef INCLUDED_GSFIM_HOUSEHOLDER_INL_H
#else
#define INCLUDED_GSFIM_HOUSEHOLDER_INL_H
#endif

#include "lanes/matrix-inl.h"
#include <cfloat>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

template <int Columns>
HWY_INLINE void reflect_together(const vcomplex* normal, lane_matrix target)
{
    vcomplex overlap[Columns];
    for (int c = 0; c < Columns; ++c) {
        overlap[c] = complex_zero();
    }
    for (int i = 0; i < target.rows; ++i) {
        for (int c = 0; c < Columns; ++c) {
            overlap[c] = add_conj_product(overlap[c], normal[i], target.column(c)[i]);
        }
    }
    for (int i = 0; i < target.rows; ++i) {
        vcomplex direction = normal[i];
        for (int c = 0; c < Columns; ++c) {
            target.column(c)[i] =
                subtract_product(target.column(c)[i], direction, overlap[c]);
        }
    }
}

//! Multiplies \p target by I − nnᴴ, where the \p normal n has length √2, or 0.
inline void reflect(const vcomplex* normal, lane_matrix target)
{
    int c = 0;
    for (; c + 4 <= target.columns; c += 4) {
        reflect_together<4>(normal, target.some_columns(c, 4));
    }
    for (; c < target.columns; ++c) {
        reflect_together<1>(normal, target.some_columns(c, 1));
    }
}

/*!
 * \brief The Q of a tall matrix's QR factorisation, kept as reflections in its place.
 *
 * The columns of Q past the matrix's own are orthogonal to it whatever its rank, so no
 * lane needs to pivot or branch. The matrix should have entries of about unit power.
 */
class householder_q
{
public:
    explicit householder_q(lane_matrix matrix) : d_normals(matrix)
    {
        for (int k = 0; k < matrix.columns; ++k) {
            const lane_matrix rest = matrix.rows_from(k);
            d_least_pivot =
                hn::Min(d_least_pivot, make_normal(rest.column(k), rest.rows));
            reflect(rest.column(k), rest.some_columns(k + 1, matrix.columns - k - 1));
        }
    }

    //! The least distance of a column from the span of those before it.
    vreal least_pivot() const { return d_least_pivot; }

    //! target ← Qᴴ·target
    void apply_adjoint(lane_matrix target) const
    {
        for (int k = 0; k < d_normals.columns; ++k) {
            reflect(d_normals.column(k) + k, target.rows_from(k));
        }
    }

    //! target ← Q·target
    void apply(lane_matrix target) const
    {
        for (int k = d_normals.columns - 1; k >= 0; --k) {
            reflect(d_normals.column(k) + k, target.rows_from(k));
        }
    }

private:
    //! Replaces x by the normal of the reflection that takes it to the first axis.
    //! Returns the length of x.
    static vreal make_normal(vcomplex* x, int size)
    {
        const vreal negligible = splat(1e-30F);
        const vreal length = hn::Sqrt(energy(x, size));
        const vreal head = hn::Sqrt(norm(x[0]));
        vcomplex phase =
            choose(norm(x[0]) > negligible, (one() / head) * x[0], { one(), zero() });
        x[0] = (head + length) * phase;
        const vreal scale = hn::IfThenElseZero(
            length * length > negligible, one() / hn::Sqrt(length * (length + head)));
        for (int i = 0; i < size; ++i) {
            x[i] = scale * x[i];
        }
        return length;
    }

    lane_matrix d_normals;
    vreal d_least_pivot = splat(FLT_MAX);
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
