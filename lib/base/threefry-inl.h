// SPDX-License-Identifier: GPL-3.0-or-later

// The Threefry-2x32-20 counter-based generator of Salmon, Moraes, Dror and Shaw (SC11),
// with a counter in each lane.

#if defined(INCLUDED_GSFIM_THREEFRY_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_THREEFRY_INL_H
#undef INCLUDED_GSFIM_THREEFRY_INL_H
#else
#define INCLUDED_GSFIM_THREEFRY_INL_H
#endif

#include "lanes/lanes-inl.h"
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

constexpr hn::ScalableTag<uint32_t> word_tag;
using vword = hn::Vec<hn::ScalableTag<uint32_t>>;

struct word_pair {
    vword low;
    vword high;
};

template <int... Rotations>
HWY_INLINE void threefry_rounds(word_pair& x)
{
    ((x.low = x.low + x.high,
      x.high = hn::Xor(hn::RotateRight<32 - Rotations>(x.high), x.low)),
     ...);
}

//! The outputs for the counters from \p first on.
HWY_INLINE word_pair threefry(uint64_t key, uint32_t first)
{
    const auto low = uint32_t(key);
    const auto high = uint32_t(key >> 32);
    const uint32_t keys[] = { low, high, 0x1BD11BDA ^ low ^ high };

    word_pair x{ hn::Iota(word_tag, 0) + hn::Set(word_tag, first + low),
                 hn::Set(word_tag, high) };
    for (uint32_t group = 1; group <= 5; ++group) {
        if (group % 2 == 1) {
            threefry_rounds<13, 15, 26, 6>(x);
        } else {
            threefry_rounds<17, 29, 16, 24>(x);
        }
        x.low = x.low + hn::Set(word_tag, keys[group % 3]);
        x.high = x.high + hn::Set(word_tag, keys[(group + 1) % 3] + group);
    }
    return x;
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
