// SPDX-License-Identifier: GPL-3.0-or-later

// Logarithms and powers to about four digits, which is all that probabilities need. Each
// is a polynomial approximation over one octave.

#if defined(INCLUDED_GSFIM_LANE_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_LANE_MATH_INL_H
#undef INCLUDED_GSFIM_LANE_MATH_INL_H
#else
#define INCLUDED_GSFIM_LANE_MATH_INL_H
#endif

#include "lanes/lanes-inl.h"
#include <cfloat>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

constexpr float log2_of_e = 1.442695F;

//! 2^x for x up to 0. It stays above 2^Floor, so that products of a few are not denormal.
template <int Floor = -30>
HWY_INLINE vreal exp2(vreal x)
{
    // Adding 1.5·2^23 rounds to a whole number, and leaves that in the lowest bits.
    const vreal shifter = splat(0x1.8p23F);
    x = hn::Max(x, splat(float(Floor)));
    const vreal shifted = x + shifter;
    const vreal f = x - (shifted - shifter);
    vreal power = hn::MulAdd(f, splat(0.05500877F), splat(0.24221096F));
    power = hn::MulAdd(f, hn::MulAdd(f, power, splat(0.69328290F)), one());
    const vint exponent = hn::ShiftLeft<23>(hn::BitCast(int_tag, shifted));
    return hn::BitCast(real_tag, hn::BitCast(int_tag, power) + exponent);
}

//! log2(x) for a positive x.
HWY_INLINE vreal log2(vreal x)
{
    const vint bits = hn::BitCast(int_tag, x);
    const vint fraction = hn::And(bits, hn::Set(int_tag, 0x7FFFFF));
    const vreal f = hn::Or(hn::BitCast(real_tag, fraction), one()) - one();
    vreal slope = hn::MulAdd(f, splat(-0.0821307F), splat(0.3211890F));
    slope = hn::MulAdd(f, hn::MulAdd(f, slope, splat(-0.6777840F)), splat(1.4387257F));
    const vreal exponent = hn::ConvertTo(real_tag, hn::ShiftRight<23>(bits));
    return hn::MulAdd(f, slope, exponent - splat(127.0F));
}

//! log2(a/b), which is finite even where they are zero.
HWY_INLINE vreal log2_ratio(vreal a, vreal b)
{
    return log2(a + splat(FLT_MIN)) - log2(b + splat(FLT_MIN));
}

//! While one lives, its thread takes denormal numbers for zero. Products of small
//! probabilities reach them, and x86 can take a hundred cycles for each.
class no_denormals
{
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
public:
    no_denormals() { _mm_setcsr(d_usual | flush_inputs_and_results); }
    ~no_denormals() { _mm_setcsr(d_usual); }

private:
    static constexpr unsigned flush_inputs_and_results = 0x8040;
    unsigned d_usual = _mm_getcsr();
#endif
};

HWY_INLINE vreal clamp(vreal x, float lowest, float highest)
{
    return hn::Min(hn::Max(x, splat(lowest)), splat(highest));
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
