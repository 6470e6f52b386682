// SPDX-License-Identifier: GPL-3.0-or-later

// Products by a block-diagonal matrix, a few outputs at a time so that their sums stay in
// registers and do not wait for each other.

#if defined(INCLUDED_GSFIM_PRODUCTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_PRODUCTS_INL_H
#undef INCLUDED_GSFIM_PRODUCTS_INL_H
#else
#define INCLUDED_GSFIM_PRODUCTS_INL_H
#endif

#include "lanes/lanes-inl.h"
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Blocks of one size, each row-major.
struct lane_blocks {
    const vcomplex* data;
    int count;
    int rows;
    int columns;
};

//! Calls `body(width, first)` for stretches that cover \p size. Each width is a constant.
template <typename Body>
HWY_INLINE void in_stretches(int size, Body body)
{
    int first = 0;
    for (; size - first > 5; first += 4) {
        body(std::integral_constant<int, 4>(), first);
    }
    switch (size - first) {
    case 5:
        return body(std::integral_constant<int, 5>(), first);
    case 4:
        return body(std::integral_constant<int, 4>(), first);
    case 3:
        return body(std::integral_constant<int, 3>(), first);
    case 2:
        return body(std::integral_constant<int, 2>(), first);
    default:
        return body(std::integral_constant<int, 1>(), first);
    }
}

//! out = y − Mx
inline void
subtract_blocks(const vcomplex* y, lane_blocks m, const vcomplex* x, vcomplex* out)
{
    in_stretches(m.rows, [=](auto width, int first) {
        for (int block = 0; block < m.count; ++block) {
            const int row = block * m.rows + first;
            const vcomplex* entries = m.data + row * m.columns;
            vcomplex sums[width];
            for (int i = 0; i < width; ++i) {
                sums[i] = copy(y[row + i]);
            }
            for (int column = 0; column < m.columns; ++column) {
                vcomplex factor = copy(x[block * m.columns + column]);
                for (int i = 0; i < width; ++i) {
                    sums[i] = subtract_product(
                        sums[i], held(entries[i * m.columns + column]), factor);
                }
            }
            for (int i = 0; i < width; ++i) {
                out[row + i] = copy(sums[i]);
            }
        }
    });
}

//! out = Mᴴ·diag(weights)·e
inline void
correlate_blocks(lane_blocks m, const vreal* weights, const vcomplex* e, vcomplex* out)
{
    in_stretches(m.columns, [=](auto width, int first) {
        for (int block = 0; block < m.count; ++block) {
            vcomplex sums[width];
            for (int i = 0; i < width; ++i) {
                sums[i] = complex_zero();
            }
            for (int row = block * m.rows; row < (block + 1) * m.rows; ++row) {
                vcomplex factor = weights[row] * e[row];
                for (int i = 0; i < width; ++i) {
                    sums[i] = add_conj_product(
                        sums[i], held(m.data[row * m.columns + first + i]), factor);
                }
            }
            for (int i = 0; i < width; ++i) {
                out[block * m.columns + first + i] = copy(sums[i]);
            }
        }
    });
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
