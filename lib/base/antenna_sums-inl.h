// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_ANTENNA_SUMS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_ANTENNA_SUMS_INL_H
#undef INCLUDED_GSFIM_ANTENNA_SUMS_INL_H
#else
#define INCLUDED_GSFIM_ANTENNA_SUMS_INL_H
#endif

#include "lanes/lanes-inl.h"
#include <algorithm>
#include <numeric>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

/*!
 * \brief Sums over the items of a signal, for each antenna, while its values stay in
 * memory's order.
 *
 * The antennas' places in a vector repeat after a whole number of vectors, and each of
 * those has a sum of its own.
 *
 * \param term gives Count vectors for the floats from an offset on, through
 * `load(floats)`
 * \param totals Count sums for each of an item's \p width floats
 */
template <int Count, typename Term>
HWY_INLINE void sum_by_antenna(size_t floats, int width, float* totals, Term term)
{
    const size_t period = std::lcm(width, lane_count);
    std::fill_n(totals, Count * width, 0.0F);
    for (size_t first = 0; first < period && first < floats; first += lane_count) {
        vreal sums[Count];
        std::fill_n(sums, Count, zero());
        size_t i = first;
        for (; i + lane_count <= floats; i += period) {
            term([i](const float* values) { return hn::LoadU(real_tag, values + i); },
                 sums);
        }
        if (i < floats) {
            term(
                [=](const float* values) {
                    HWY_ALIGN float rest[lane_count] = {};
                    for (size_t k = 0; k < lane_count && i + k < floats; ++k) {
                        rest[k] = values[i + k];
                    }
                    return hn::Load(real_tag, rest);
                },
                sums);
        }
        for (int lane = 0, place = int(first % width); lane < lane_count; ++lane) {
            for (int k = 0; k < Count; ++k) {
                totals[k * width + place] += lane_of(sums[k], lane);
            }
            place = place + 1 == width ? 0 : place + 1;
        }
    }
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
