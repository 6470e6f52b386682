// SPDX-License-Identifier: GPL-3.0-or-later

// One-sided Jacobi rotations, which make the rows of small matrices orthogonal.

#if defined(INCLUDED_GSFIM_JACOBI_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_JACOBI_INL_H
#undef INCLUDED_GSFIM_JACOBI_INL_H
#else
#define INCLUDED_GSFIM_JACOBI_INL_H
#endif

#include "lanes/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_jacobi
{
public:
    //! Matrices that follow each other, each row-major.
    struct matrices {
        vcomplex* data;
        int rows; //!< only the first `rank` are touched
        int columns;

        vcomplex* row(int matrix, int index) const
        {
            return data + (matrix * rows + index) * columns;
        }
    };

    lane_jacobi(int count, int rank) : d_count(count), d_rank(rank), d_turns(count) {}

    /*!
     * \param main becomes T·main, for a unitary T. Its entries have about unit power.
     * \param follower becomes T·follower
     * \param gains gets the squared length of each row of \p main
     */
    void orthogonalise(matrices main, matrices follower, vreal* gains)
    {
        constexpr int max_sweeps = 16;
        bool has_moved = true;
        for (int sweeps = 0; has_moved; ++sweeps) {
            for (int k = 0; k < d_count * d_rank; ++k) {
                gains[k] = energy(main.row(k / d_rank, k % d_rank), main.columns);
            }
            has_moved = sweeps < max_sweeps && sweep(main, follower, gains);
        }
    }

private:
    struct plane_rotation {
        vreal cosine;
        vcomplex sine;
    };

    //! Makes each pair of rows orthogonal in turn. False if all of them were.
    bool sweep(matrices main, matrices follower, vreal* gains) const
    {
        bool has_moved = false;
        for (int i = 0; i < d_rank; ++i) {
            for (int j = i + 1; j < d_rank; ++j) {
                // Finding all matrices' rotations first lets the CPU pipeline the square
                // roots.
                vmask needed = hn::FirstN(real_tag, 0);
                for (int m = 0; m < d_count; ++m) {
                    vcomplex overlap =
                        overlap_of(main.row(m, i), main.row(m, j), main.columns);
                    needed = hn::Or(needed,
                                    find_rotation(overlap,
                                                  gains[m * d_rank + i],
                                                  gains[m * d_rank + j],
                                                  d_turns[m]));
                }
                has_moved = has_moved || any(needed);
                for (int m = 0; any(needed) && m < d_count; ++m) {
                    rotate(d_turns[m], main.row(m, i), main.row(m, j), main.columns);
                    rotate(d_turns[m],
                           follower.row(m, i),
                           follower.row(m, j),
                           follower.columns);
                }
            }
        }
        return has_moved;
    }

    static HWY_INLINE vcomplex overlap_of(const vcomplex* x, const vcomplex* y, int count)
    {
        vcomplex overlap = complex_zero();
        for (int a = 0; a < count; ++a) {
            overlap = overlap + conj(y[a]) * x[a];
        }
        return overlap;
    }

    //! A lane whose rows are orthogonal enough gets exactly the identity, so that its
    //! result does not depend on how long the other lanes take. Enough is a squared
    //! correlation under 1e-6, or −60 dB.
    static HWY_INLINE vmask find_rotation(vcomplex overlap,
                                          vreal& x_gain,
                                          vreal& y_gain,
                                          plane_rotation& turn)
    {
        const vreal size = norm(overlap);
        const vmask needed =
            size > hn::MulAdd(x_gain * y_gain, splat(1e-6F), splat(1e-18F));
        const vreal half_gap = splat(0.5F) * (x_gain - y_gain);
        const vreal root = hn::Sqrt(hn::MulAdd(half_gap, half_gap, size));
        const vreal ratio =
            hn::IfThenElseZero(needed, one() / (half_gap + hn::CopySign(root, half_gap)));
        const vreal shift = ratio * size;
        turn.cosine = one() / hn::Sqrt(hn::MulAdd(shift, ratio, one()));
        turn.sine = (turn.cosine * ratio) * overlap;
        x_gain += shift;
        y_gain -= shift;
        return needed;
    }

    static HWY_INLINE void
    rotate(const plane_rotation& turn, vcomplex* x, vcomplex* y, int count)
    {
        const vreal cosine = turn.cosine;
        vcomplex sine = copy(turn.sine);
        for (int a = 0; a < count; ++a) {
            vcomplex old_x = held(x[a]);
            vcomplex old_y = held(y[a]);
            x[a] = add_product(cosine * old_x, sine, old_y);
            y[a] = subtract_conj_product(cosine * old_y, sine, old_x);
        }
    }

    int d_count;
    int d_rank;
    lane_array<plane_rotation> d_turns;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
