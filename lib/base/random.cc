// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/random.cc"
#include <hwy/foreach_target.h>

#include "base/threefry-inl.h"
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Uniform on (0, 1], in steps of 2^-31 where a float can show them.
HWY_INLINE vreal uniform(vword word)
{
    const vreal whole =
        hn::ConvertTo(real_tag, hn::BitCast(int_tag, hn::ShiftRight<1>(word)));
    return (whole + splat(0.5F)) * splat(0x1p-31F);
}

//! Box and Muller's method: one counter gives one complex value.
void add_gaussian_lanes(uint64_t key, float power, span<sample> values)
{
    HWY_ALIGN float pairs[2 * lane_count];
    for (size_t first = 0; first < values.size(); first += lane_count) {
        const word_pair words = threefry(key, uint32_t(first));
        const vreal radius =
            hn::Sqrt(splat(power) * hn::Abs(hn::Log(real_tag, uniform(words.low))));
        const vreal angle = splat(float(2 * M_PI)) * uniform(words.high);
        hn::StoreInterleaved2(radius * hn::Cos(real_tag, angle),
                              radius * hn::Sin(real_tag, angle),
                              real_tag,
                              pairs);
        auto* out = reinterpret_cast<float*>(values.data() + first);
        const size_t floats = 2 * std::min<size_t>(lane_count, values.size() - first);
        for (size_t i = 0; i < floats; ++i) {
            out[i] += pairs[i];
        }
    }
}

void fill_bytes_lanes(uint64_t key, span<uint8_t> bytes)
{
    HWY_ALIGN uint32_t pairs[2 * lane_count];
    for (size_t first = 0; first < bytes.size(); first += sizeof(pairs)) {
        const word_pair words = threefry(key, uint32_t(first / 8));
        hn::StoreInterleaved2(words.low, words.high, word_tag, pairs);
        std::memcpy(
            bytes.data() + first, pairs, std::min(sizeof(pairs), bytes.size() - first));
    }
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {
namespace {

//! SplitMix64's finaliser: one to one, and it takes 0 to 0.
uint64_t scramble(uint64_t x)
{
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}

} // namespace

HWY_EXPORT(add_gaussian_lanes);
HWY_EXPORT(fill_bytes_lanes);

random_draw::random_draw(uint64_t seed, random_purpose purpose, uint64_t index)
    : d_key(scramble(scramble(seed) + uint64_t(purpose)) + index)
{
}

void random_draw::add_gaussian(float power, span<sample> values) const
{
    HWY_DYNAMIC_DISPATCH(add_gaussian_lanes)(d_key, power, values);
}

void random_draw::fill_bytes(span<uint8_t> bytes) const
{
    HWY_DYNAMIC_DISPATCH(fill_bytes_lanes)(d_key, bytes);
}

} // namespace gr::gsfim::core
#endif
