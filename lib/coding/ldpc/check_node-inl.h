// SPDX-License-Identifier: GPL-3.0-or-later

// A parity check in each lane, on 16-bit LLRs ln(P(0)/P(1)), whose sign bit is the hard
// decision.
//
// Checks follow the approximate min* rule: the least reliable bit is
// sent the box-plus of all the others, and every other bit the box-plus of all.

#if defined(INCLUDED_GSFIM_CHECK_NODE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_CHECK_NODE_INL_H
#undef INCLUDED_GSFIM_CHECK_NODE_INL_H
#else
#define INCLUDED_GSFIM_CHECK_NODE_INL_H
#endif

#include "coding/ldpc/graph_decoder.h"
#include "lanes/lanes-inl.h"
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE::check_node {

constexpr hn::ScalableTag<int16_t> tag{};
using vllr = hn::Vec<hn::ScalableTag<int16_t>>;
constexpr int lanes = int(hn::MaxLanes(tag));

//! An LLR of 1, in fixed point.
//! No bit has over 30 checks, and 31 · 60 · 16 fits in 16 bits.
constexpr int unit = 16;
constexpr int most = int(ldpc::certain) * unit;

//! The bit-to-check messages so far, summarised for a vector of checks.
struct summary {
    vllr least;
    vllr others; //!< the box-plus of all magnitudes but the least
    vllr signs;
};

HWY_INLINE vllr minus_or_zero(vllr a, vllr b)
{
    const hn::RebindToUnsigned<hn::ScalableTag<int16_t>> sizes;
    return hn::BitCast(tag,
                       hn::SaturatedSub(hn::BitCast(sizes, a), hn::BitCast(sizes, b)));
}

//! 4·f(x), where f(x) = ln(1 + e^−x) is taken as the line max(0, 5/8 − x/4).
HWY_INLINE vllr four_f(vllr x) { return minus_or_zero(hn::Set(tag, 5 * unit / 2), x); }

//! Of two magnitudes: min(a, b) − f(|a − b|) + f(a + b).
HWY_INLINE vllr box_plus(vllr a, vllr b)
{
    return hn::Min(a, b) - hn::ShiftRight<2>(four_f(hn::Abs(a - b)) - four_f(a + b));
}

//! Without the last term, which matters little unless one of the magnitudes is the least.
HWY_INLINE vllr quick_box_plus(vllr a, vllr b)
{
    return minus_or_zero(hn::Min(a, b), hn::ShiftRight<2>(four_f(hn::Abs(a - b))));
}

HWY_INLINE vllr negated_if(vllr all_ones, vllr value)
{
    return hn::Xor(value, all_ones) - all_ones;
}

//! Replaces a check's \p message by its bit's, which is the bit's sum without it.
HWY_INLINE void hear(const int16_t* sums, int16_t* message, summary& checks)
{
    const vllr heard = hn::LoadU(tag, sums) - hn::Load(tag, message);
    hn::Store(heard, tag, message);
    const vllr size = hn::Abs(heard);
    checks.others = quick_box_plus(checks.others, hn::Max(checks.least, size));
    checks.least = hn::Min(checks.least, size);
    checks.signs = hn::Xor(checks.signs, heard);
}

//! Stores the least magnitude, and the messages to a positive bit with and without it.
HWY_INLINE void conclude(const summary& checks, int16_t* to)
{
    const vllr is_odd = hn::ShiftRight<15>(checks.signs);
    const vllr others = hn::Min(checks.others, hn::Set(tag, most));
    hn::Store(checks.least, tag, to);
    hn::Store(negated_if(is_odd, others), tag, to + lanes);
    hn::Store(negated_if(is_odd, box_plus(others, checks.least)), tag, to + 2 * lanes);
}

//! The reverse: replaces the bit's \p message by the check's, and writes the new sum.
HWY_INLINE void
answer(vllr least, vllr to_least, vllr to_others, int16_t* message, int16_t* sums)
{
    const vllr heard = hn::Load(tag, message);
    const vllr reply =
        negated_if(hn::ShiftRight<15>(heard),
                   hn::IfThenElse(hn::Abs(heard) == least, to_least, to_others));
    hn::Store(reply, tag, message);
    hn::Store(heard + reply, tag, sums);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE::check_node
HWY_AFTER_NAMESPACE();

#endif
