// SPDX-License-Identifier: GPL-3.0-or-later

// The types that every lane kernel is written in.
//
// The matrices here are too small for SIMD inside one, so each SIMD lane holds a problem
// of its own: a subblock, or a subcarrier. Kernels then read like scalar code without
// branches. Highway compiles each `-inl.h` file once per instruction set, which is what
// the toggling include guards are for.

#if defined(INCLUDED_GSFIM_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_LANES_INL_H
#undef INCLUDED_GSFIM_LANES_INL_H
#else
#define INCLUDED_GSFIM_LANES_INL_H
#endif

#include <gnuradio/gsfim/core/views.h>
#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>
#include <algorithm>
#include <cfloat>
#include <cstdint>
#include <cstring>
#include <new>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> real_tag;
constexpr hn::ScalableTag<int32_t> int_tag;
constexpr int lane_count = int(hn::MaxLanes(real_tag));

using vreal = hn::Vec<hn::ScalableTag<float>>;
using vint = hn::Vec<hn::ScalableTag<int32_t>>;
using vmask = hn::Mask<hn::ScalableTag<float>>;

// Local vcomplex variables are never const: GCC 12 keeps a const one on the stack.
struct vcomplex {
    // GCC gives an implicit constructor no instruction set, and NEON's vectors need one.
    vcomplex() = default;

    vreal re;
    vreal im;
};

HWY_INLINE vreal splat(float value) { return hn::Set(real_tag, value); }
HWY_INLINE vcomplex splat(sample value)
{
    return { splat(value.real()), splat(value.imag()) };
}
HWY_INLINE vreal zero() { return hn::Zero(real_tag); }
HWY_INLINE vreal one() { return splat(1.0F); }
HWY_INLINE vcomplex complex_zero() { return { zero(), zero() }; }

HWY_INLINE vcomplex operator+(vcomplex a, vcomplex b)
{
    return { a.re + b.re, a.im + b.im };
}
HWY_INLINE vcomplex operator-(vcomplex a, vcomplex b)
{
    return { a.re - b.re, a.im - b.im };
}
HWY_INLINE vcomplex operator*(vreal a, vcomplex b) { return { a * b.re, a * b.im }; }
HWY_INLINE vcomplex operator*(vcomplex a, vcomplex b)
{
    return { hn::MulSub(a.re, b.re, a.im * b.im), hn::MulAdd(a.re, b.im, a.im * b.re) };
}
//! A copy that stays in registers. GCC may pass a plain one through the stack.
HWY_INLINE vcomplex copy(const vcomplex& a) { return { a.re, a.im }; }
//! Loads a value once. On x86, GCC would rather load it again for each use.
HWY_INLINE vreal held(vreal a)
{
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    asm("" : "+v"(a.raw));
#endif
    return a;
}
HWY_INLINE vcomplex held(const vcomplex& a) { return { held(a.re), held(a.im) }; }

HWY_INLINE vcomplex conj(vcomplex a) { return { a.re, hn::Neg(a.im) }; }
HWY_INLINE vreal norm(vcomplex a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }

//! sum + a·b
HWY_INLINE vcomplex add_product(vcomplex sum, vreal a, vcomplex b)
{
    return { hn::MulAdd(a, b.re, sum.re), hn::MulAdd(a, b.im, sum.im) };
}

//! sum + a·b
HWY_INLINE vcomplex add_product(vcomplex sum, vcomplex a, vcomplex b)
{
    return { hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, sum.re)),
             hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, sum.im)) };
}

//! sum − a·b
HWY_INLINE vcomplex subtract_product(vcomplex sum, vcomplex a, vcomplex b)
{
    return { hn::MulAdd(a.im, b.im, hn::NegMulAdd(a.re, b.re, sum.re)),
             hn::NegMulAdd(a.im, b.re, hn::NegMulAdd(a.re, b.im, sum.im)) };
}

//! sum + conj(a)·b
HWY_INLINE vcomplex add_conj_product(vcomplex sum, vcomplex a, vcomplex b)
{
    return { hn::MulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, sum.re)),
             hn::NegMulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, sum.im)) };
}

//! sum − conj(a)·b
HWY_INLINE vcomplex subtract_conj_product(vcomplex sum, vcomplex a, vcomplex b)
{
    return { hn::NegMulAdd(a.im, b.im, hn::NegMulAdd(a.re, b.re, sum.re)),
             hn::MulAdd(a.im, b.re, hn::NegMulAdd(a.re, b.im, sum.im)) };
}

//! sum + Re(conj(a)·b)
HWY_INLINE vreal add_real_product(vreal sum, vcomplex a, vcomplex b)
{
    return hn::MulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, sum));
}

HWY_INLINE vcomplex choose(vmask first, vcomplex a, vcomplex b)
{
    return { hn::IfThenElse(first, a.re, b.re), hn::IfThenElse(first, a.im, b.im) };
}

HWY_INLINE vcomplex keep_if(vmask keep, vcomplex a)
{
    return { hn::IfThenElseZero(keep, a.re), hn::IfThenElseZero(keep, a.im) };
}

HWY_INLINE vcomplex drop_if(vmask drop, vcomplex a)
{
    return { hn::IfThenZeroElse(drop, a.re), hn::IfThenZeroElse(drop, a.im) };
}

HWY_INLINE bool any(vmask mask) { return !hn::AllFalse(real_tag, mask); }

HWY_INLINE vreal energy(const vcomplex* values, int count)
{
    vreal re = zero();
    vreal im = zero();
    for (int i = 0; i < count; ++i) {
        re = hn::MulAdd(values[i].re, values[i].re, re);
        im = hn::MulAdd(values[i].im, values[i].im, im);
    }
    return re + im;
}

//! Aligned storage for vectors, which starts as zeros.
template <typename T>
class lane_array
{
public:
    explicit lane_array(size_t size)
        : d_size(size), d_memory(hwy::AllocateAligned<T>(size + 1))
    {
        if (!d_memory) {
            throw std::bad_alloc();
        }
        clear();
    }

    size_t size() const { return d_size; }
    T* data() const { return d_memory.get(); }
    T& operator[](size_t index) const { return data()[index]; }
    void clear() { std::memset(static_cast<void*>(data()), 0, d_size * sizeof(T)); }

private:
    size_t d_size;
    hwy::AlignedFreeUniquePtr<T[]> d_memory;
};

//! Lane \p lane of vector i is at `lane_floats(vectors, lane)[i * lane_count]`.
template <typename T>
HWY_INLINE float* lane_floats(T* vectors, int lane)
{
    return reinterpret_cast<float*>(vectors) + lane;
}

//! One lane, by way of memory: strict aliasing allows nothing else.
template <typename Vector>
HWY_INLINE auto lane_of(const Vector& values, int lane)
{
    hn::TFromV<Vector> value;
    std::memcpy(&value,
                reinterpret_cast<const char*>(&values) + lane * sizeof(value),
                sizeof(value));
    return value;
}

//! Bit i is set if lane i is.
HWY_INLINE uint64_t lanes_in(vmask mask)
{
    uint8_t bytes[8] = {};
    hn::StoreMaskBits(real_tag, mask, bytes);
    return bytes[0] | uint64_t{ bytes[1] } << 8;
}

//! Gives each lane \p count values from its own place.
inline void
load_lanes(const sample* const (&sources)[lane_count], int count, vcomplex* to)
{
    // Whole complex values are moved first, and then parted.
    for (int i = 0; i < count; ++i) {
        for (int lane = 0; lane < lane_count; ++lane) {
            std::memcpy(lane_floats(to + i, 2 * lane), sources[lane] + i, sizeof(sample));
        }
    }
#if HWY_TARGET != HWY_SCALAR
    for (int i = 0; i < count; ++i) {
        to[i] = { hn::ConcatEven(real_tag, to[i].im, to[i].re),
                  hn::ConcatOdd(real_tag, to[i].im, to[i].re) };
    }
#endif
}

//! Gives each lane one item of \p from. Lanes beyond its end repeat the last.
inline void load_lanes(const_signal_view from, vcomplex* to)
{
    const sample* sources[lane_count];
    for (size_t lane = 0; lane < lane_count; ++lane) {
        sources[lane] = from.item(std::min(lane, from.items() - 1));
    }
    load_lanes(sources, from.antennas(), to);
}

//! The inverse of load_lanes().
inline void store_lanes(vcomplex* from, signal_view to)
{
    const int width = 2 * to.antennas();
    for (size_t lane = 0; lane < to.items(); ++lane) {
        const float* in = lane_floats(from, int(lane));
        auto* out = reinterpret_cast<float*>(to.item(lane));
        for (int i = 0; i < width; ++i) {
            out[i] = in[i * lane_count];
        }
    }
}

//! The items from \p first on that one vector has lanes for.
template <typename T>
basic_signal_view<T> lane_group(basic_signal_view<T> all, size_t first)
{
    return all.slice(first, std::min<size_t>(lane_count, all.items() - first));
}

//! Scales each lane's values to unit mean power, and returns the factor. A lane with no
//! power, or with a value that is not finite, becomes zeros.
inline vreal normalise(vcomplex* values, int count)
{
    vreal peak = zero();
    vreal poison = zero();
    for (int i = 0; i < count; ++i) {
        const vreal size = hn::Abs(values[i].re) + hn::Abs(values[i].im);
        peak = hn::Max(peak, size);
        poison = hn::MulAdd(size, zero(), poison);
    }
    const vmask usable = hn::And(poison == zero(), peak > splat(1e-30F));

    // Going through the peak keeps the squares in range at any gain.
    const vreal coarse = one() / peak;
    vreal sum = zero();
    for (int i = 0; i < count; ++i) {
        sum += norm(coarse * values[i]);
    }
    const vreal scale = coarse * hn::Sqrt(splat(float(count)) / sum);
    for (int i = 0; i < count; ++i) {
        values[i] = keep_if(usable, scale * values[i]);
    }
    return hn::IfThenElseZero(usable, scale);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
