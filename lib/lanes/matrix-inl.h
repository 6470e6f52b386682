// SPDX-License-Identifier: GPL-3.0-or-later

// Small dense matrices, one in each lane.

#if defined(INCLUDED_GSFIM_MATRIX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_MATRIX_INL_H
#undef INCLUDED_GSFIM_MATRIX_INL_H
#else
#define INCLUDED_GSFIM_MATRIX_INL_H
#endif

#include "lanes/products-inl.h"
#include <algorithm>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! A non-owning, column-major view.
struct lane_matrix {
    vcomplex* data;
    int rows;
    int columns;
    int stride;

    vcomplex* column(int index) const { return data + size_t(index) * stride; }
    lane_matrix some_columns(int first, int count) const
    {
        return { column(first), rows, count, stride };
    }
    lane_matrix first_rows(int count) const { return { data, count, columns, stride }; }
    lane_matrix rows_from(int first) const
    {
        return { data + first, rows - first, columns, stride };
    }

    void clear() const
    {
        for (int c = 0; c < columns; ++c) {
            std::memset(static_cast<void*>(column(c)), 0, rows * sizeof(vcomplex));
        }
    }
    void set_identity() const
    {
        clear();
        for (int c = 0; c < std::min(rows, columns); ++c) {
            column(c)[c].re = one();
        }
    }
    void assign(lane_matrix other) const
    {
        for (int c = 0; c < columns; ++c) {
            std::memcpy(
                static_cast<void*>(column(c)), other.column(c), rows * sizeof(vcomplex));
        }
    }
};

//! A lane_matrix with its memory, and no gaps between the columns.
class owned_lane_matrix : public lane_matrix
{
public:
    owned_lane_matrix(int row_count, int column_count)
        : lane_matrix{ nullptr, row_count, column_count, row_count },
          d_values(size_t(row_count) * column_count)
    {
        data = d_values.data();
    }

private:
    lane_array<vcomplex> d_values;
};

//! out = a·b
inline void set_product(lane_matrix a, lane_matrix b, lane_matrix out)
{
    in_stretches(a.rows, [=](auto width, int first) {
        for (int c = 0; c < b.columns; ++c) {
            vcomplex sums[width];
            for (int i = 0; i < width; ++i) {
                sums[i] = complex_zero();
            }
            for (int k = 0; k < a.columns; ++k) {
                vcomplex factor = copy(b.column(c)[k]);
                for (int i = 0; i < width; ++i) {
                    sums[i] = add_product(sums[i], held(a.column(k)[first + i]), factor);
                }
            }
            for (int i = 0; i < width; ++i) {
                out.column(c)[first + i] = copy(sums[i]);
            }
        }
    });
}

//! out = aᴴ·b
inline void set_overlaps(lane_matrix a, lane_matrix b, lane_matrix out)
{
    in_stretches(a.columns, [=](auto width, int first) {
        for (int c = 0; c < b.columns; ++c) {
            vcomplex sums[width];
            for (int i = 0; i < width; ++i) {
                sums[i] = complex_zero();
            }
            for (int k = 0; k < a.rows; ++k) {
                vcomplex factor = copy(b.column(c)[k]);
                for (int i = 0; i < width; ++i) {
                    sums[i] =
                        add_conj_product(sums[i], held(a.column(first + i)[k]), factor);
                }
            }
            for (int i = 0; i < width; ++i) {
                out.column(c)[first + i] = copy(sums[i]);
            }
        }
    });
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
