// SPDX-License-Identifier: GPL-3.0-or-later

#include "lanes/multiply.h"
#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lanes/multiply.cc"
#include <hwy/foreach_target.h>

#include "lanes/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

template <int Count>
void multiply_together(matrix_block matrix,
                       strided_vectors<const sample> in,
                       strided_vectors<sample> out)
{
    for (int i = 0; i < Count; ++i) {
        for (int row = 0; row < matrix.rows; ++row) {
            sample sum = 0;
            for (int column = 0; column < matrix.columns; ++column) {
                sum += matrix.data[column * matrix.column_stride + row] *
                       in.data[i * in.stride + column];
            }
            out.data[i * out.stride + row] = sum;
        }
    }
}

#else

// The lanes run down a column, real and imaginary parts alternating as in memory. Each
// piece of a column is loaded once for Count vectors.
template <int Count, int Pieces>
HWY_INLINE void multiply_rows(matrix_block matrix,
                              int row,
                              strided_vectors<const sample> in,
                              strided_vectors<sample> out)
{
    constexpr int step = lane_count / 2;
    static_assert(step <= matrix_padding);
    vreal by_real[Count][Pieces];
    vreal by_imag[Count][Pieces];
    for (int i = 0; i < Count; ++i) {
        for (int p = 0; p < Pieces; ++p) {
            by_real[i][p] = by_imag[i][p] = zero();
        }
    }
    const sample* piece = matrix.data + row;
    for (int column = 0; column < matrix.columns;
         ++column, piece += matrix.column_stride) {
        vreal entries[Pieces];
        for (int p = 0; p < Pieces; ++p) {
            entries[p] = held(
                hn::LoadU(real_tag, reinterpret_cast<const float*>(piece + p * step)));
        }
        for (int i = 0; i < Count; ++i) {
            const sample& factor = in.data[i * in.stride + column];
            for (int p = 0; p < Pieces; ++p) {
                by_real[i][p] =
                    hn::MulAdd(entries[p], splat(factor.real()), by_real[i][p]);
            }
            for (int p = 0; p < Pieces; ++p) {
                by_imag[i][p] =
                    hn::MulAdd(entries[p], splat(factor.imag()), by_imag[i][p]);
            }
        }
    }
    const vreal signs = hn::OddEven(one(), splat(-1.0F));
    for (int p = 0; p < Pieces; ++p, row += step) {
        const size_t floats = 2 * size_t(std::min(step, matrix.rows - row));
        for (int i = 0; i < Count; ++i) {
            const vreal sum =
                hn::MulAdd(hn::Reverse2(real_tag, by_imag[i][p]), signs, by_real[i][p]);
            auto* result = reinterpret_cast<float*>(out.data + i * out.stride + row);
            if (floats == lane_count) {
                hn::StoreU(sum, real_tag, result);
            } else {
                HWY_ALIGN float lanes[lane_count];
                hn::Store(sum, real_tag, lanes);
                hn::SafeCopyN(floats, real_tag, lanes, result);
            }
        }
    }
}

template <int Count>
HWY_INLINE void multiply_together(matrix_block matrix,
                                  strided_vectors<const sample> in,
                                  strided_vectors<sample> out)
{
    constexpr int step = lane_count / 2;
    int row = 0;
    // Twelve sums keep both of the CPU's multiply-add units busy, with fewer loads than
    // eight would need.
    for (; Count == 4 && row + 2 * step < matrix.rows; row += 3 * step) {
        multiply_rows<2, 3>(matrix, row, in, out);
        multiply_rows<2, 3>(matrix,
                            row,
                            { in.data + 2 * in.stride, in.stride },
                            { out.data + 2 * out.stride, out.stride });
    }
    for (; row < matrix.rows; row += step) {
        multiply_rows<Count, 1>(matrix, row, in, out);
    }
}

#endif

void multiply_vectors(matrix_block matrix,
                      strided_vectors<const sample> in,
                      strided_vectors<sample> out,
                      size_t count)
{
    constexpr int together = 4;
    while (count > 0) {
        const int done = count >= together ? together : 1;
        if (done == together) {
            multiply_together<together>(matrix, in, out);
        } else {
            multiply_together<1>(matrix, in, out);
        }
        in.data += done * in.stride;
        out.data += done * out.stride;
        count -= done;
    }
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(multiply_vectors);

void multiply(matrix_block matrix,
              strided_vectors<const sample> in,
              strided_vectors<sample> out,
              size_t count)
{
    HWY_DYNAMIC_DISPATCH(multiply_vectors)(matrix, in, out, count);
}

} // namespace gr::gsfim::core
#endif
