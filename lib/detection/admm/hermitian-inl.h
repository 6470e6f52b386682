// SPDX-License-Identifier: GPL-3.0-or-later

// One Hermitian matrix per subcarrier. Memory loads limit these kernels, so only the
// lower triangle is kept, and small sizes are unrolled to hold a subcarrier in registers.

#if defined(INCLUDED_GSFIM_HERMITIAN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_HERMITIAN_INL_H
#undef INCLUDED_GSFIM_HERMITIAN_INL_H
#else
#define INCLUDED_GSFIM_HERMITIAN_INL_H
#endif

#include "lanes/products-inl.h"
#include <gnuradio/gsfim/core/pattern_table.h>
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class hermitian_blocks
{
public:
    hermitian_blocks(int count, int size)
        : d_count(count), d_size(size), d_values(size_t(count) * size * size)
    {
    }

    //! Becomes Wᴴ·diag(weights)·W, plus \p diagonal times the identity.
    void assign(lane_blocks w, const vreal* weights, float diagonal)
    {
        vreal* out = d_values.data();
        for (int first = 0; first < w.count * w.rows; first += w.rows) {
            for (int i = 0; i < d_size; ++i) {
                for (int j = 0; j <= i; ++j) {
                    vcomplex sum = complex_zero();
                    for (int k = first; k < first + w.rows; ++k) {
                        const vcomplex* row = w.data + k * w.columns;
                        sum = add_conj_product(sum, row[i], weights[k] * row[j]);
                    }
                    *out++ = j < i ? sum.re : sum.re + splat(diagonal);
                    if (j < i) {
                        *out++ = sum.im;
                    }
                }
            }
        }
    }

    //! out = c + Mx
    void multiply_add(const vcomplex* c, const vcomplex* x, vcomplex* out) const
    {
        with_size([&](auto fixed) { multiply_add<fixed>(c, x, out); });
    }

    //! xᴴMx − 2·Re(xᴴb)
    vreal quadratic(const vcomplex* b, const vcomplex* x) const
    {
        vreal result = zero();
        with_size([&](auto fixed) { result = quadratic<fixed>(b, x); });
        return result;
    }

private:
    //! Calls \p body with the size as a constant, or with 0 for a large one.
    template <int Size = 8, typename Body>
    HWY_INLINE void with_size(Body body) const
    {
        if constexpr (Size > 0) {
            if (d_size != Size) {
                return with_size<Size - 1>(body);
            }
        }
        body(std::integral_constant<int, Size>());
    }

    template <int Fixed>
    HWY_NOINLINE void
    multiply_add(const vcomplex* c, const vcomplex* x, vcomplex* out) const
    {
        const int size = Fixed > 0 ? Fixed : d_size;
        const vreal* m = d_values.data();
        vcomplex own[Fixed > 0 ? Fixed : pattern_table::max_positions];
        vcomplex sums[Fixed > 0 ? Fixed : pattern_table::max_positions];
        for (int block = d_count; block > 0; --block, c += size, x += size, out += size) {
            HWY_UNROLL(8)
            for (int i = 0; i < size; ++i) {
                own[i] = held(x[i]);
                sums[i] = add_product(c[i], held(m[2 * i]), own[i]);
                for (int j = 0; j < i; ++j) {
                    vcomplex entry = held({ m[2 * j], m[2 * j + 1] });
                    sums[i] = add_product(sums[i], entry, own[j]);
                    sums[j] = add_conj_product(sums[j], entry, own[i]);
                }
                m += 2 * i + 1;
            }
            for (int i = 0; i < size; ++i) {
                out[i] = copy(sums[i]);
            }
        }
    }

    template <int Fixed>
    HWY_NOINLINE vreal quadratic(const vcomplex* b, const vcomplex* x) const
    {
        const int size = Fixed > 0 ? Fixed : d_size;
        const vreal* m = d_values.data();
        vcomplex own[Fixed > 0 ? Fixed : pattern_table::max_positions];
        vreal total = zero();
        for (int block = d_count; block > 0; --block, b += size, x += size) {
            vreal diagonal = zero();
            vreal rest = zero();
            HWY_UNROLL(8)
            for (int i = 0; i < size; ++i) {
                own[i] = held(x[i]);
                vcomplex sum = copy(b[i]);
                for (int j = 0; j < i; ++j) {
                    sum = subtract_product(sum, held({ m[2 * j], m[2 * j + 1] }), own[j]);
                }
                diagonal = hn::MulAdd(m[2 * i], norm(own[i]), diagonal);
                rest = add_real_product(rest, own[i], sum);
                m += 2 * i + 1;
            }
            total += hn::NegMulAdd(splat(2.0F), rest, diagonal);
        }
        return total;
    }

    int d_count;
    int d_size;
    // Row by row: the real and imaginary parts, then the diagonal.
    lane_array<vreal> d_values;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
