// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_POLAR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_POLAR_INL_H
#undef INCLUDED_GSFIM_POLAR_INL_H
#else
#define INCLUDED_GSFIM_POLAR_INL_H
#endif

#include "lanes/matrix-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

/*!
 * \brief Finds the orthonormal columns that are closest to those of a tall matrix.
 *
 * The Newton-Schulz step X ← X + X(I − XᴴX)/2 needs only products, and three or four
 * steps do for a matrix that is nearly orthonormal already.
 */
class lane_polar
{
public:
    lane_polar(int rows, int columns) : d_defect(columns, columns), d_step(rows, columns)
    {
    }

    //! No singular value of \p x may be much over 1. Where one is 0, there is no single
    //! answer, and the lane gets the identity.
    void orthonormalise(lane_matrix x)
    {
        // A small singular value grows by half in each step, so this reaches 1e-6.
        constexpr int max_steps = 40;
        vmask open = hn::FirstN(real_tag, lane_count);
        for (int steps = 0; steps < max_steps && any(open); ++steps) {
            // A step squares the defect, so one from here ends within rounding.
            open = hn::And(open, step(x, open) > splat(1e-7F));
        }
        for (int c = 0; any(open) && c < x.columns; ++c) {
            for (int row = 0; row < x.rows; ++row) {
                x.column(c)[row] =
                    choose(open, splat(sample(row == c ? 1 : 0)), x.column(c)[row]);
            }
        }
    }

private:
    //! Returns the energy of XᴴX − I before the step.
    vreal step(lane_matrix x, vmask open) const
    {
        set_overlaps(x, x, d_defect);
        for (int c = 0; c < x.columns; ++c) {
            d_defect.column(c)[c].re -= one();
        }
        set_product(x, d_defect, d_step);
        const vreal rate = hn::IfThenElseZero(open, splat(-0.5F));
        for (int c = 0; c < x.columns; ++c) {
            for (int row = 0; row < x.rows; ++row) {
                x.column(c)[row] =
                    add_product(x.column(c)[row], rate, d_step.column(c)[row]);
            }
        }
        return energy(d_defect.data, x.columns * x.columns);
    }

    owned_lane_matrix d_defect;
    owned_lane_matrix d_step;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
