// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_LANE_POOL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_LANE_POOL_INL_H
#undef INCLUDED_GSFIM_LANE_POOL_INL_H
#else
#define INCLUDED_GSFIM_LANE_POOL_INL_H
#endif

#include "lanes/lanes-inl.h"
#include <initializer_list>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Gathers unfinished problems from partly idle batches, until they fill a batch again.
class lane_pool
{
public:
    //! \p fields is the number of vectors that describe a batch.
    explicit lane_pool(size_t fields)
        : d_storage(2 * fields), d_open(d_storage.data()), d_spare(d_open + fields)
    {
    }

    /*!
     * \brief Takes the \p chosen lanes of \p parts, which together are the fields.
     * \return a full batch if there is one now, or null. It lasts until the next call,
     * and may be that call's input.
     */
    vreal* add(vmask chosen, std::initializer_list<span<const vreal>> parts)
    {
        // The newcomers follow those that wait, and wrap around into the next batch.
        const vint packed =
            hn::Compress(hn::Iota(int_tag, 0), hn::RebindMask(int_tag, chosen));
        const vint places =
            hn::And(hn::Iota(int_tag, -d_size), hn::Set(int_tag, lane_count - 1));
        const auto order = hn::IndicesFromVec(
            real_tag, hn::TableLookupLanes(packed, hn::IndicesFromVec(int_tag, places)));
        const vmask waiting = hn::FirstN(real_tag, d_size);
        d_size += int(hn::CountTrue(real_tag, chosen));

        const bool spills = d_size > lane_count;
        vreal* open = d_open;
        vreal* spare = d_spare;
        for (const auto& part : parts) {
            for (const vreal& field : part) {
                const vreal moved = hn::TableLookupLanes(field, order);
                *open = hn::IfThenElse(waiting, *open, moved);
                ++open;
                if (spills) {
                    *spare++ = moved;
                }
            }
        }
        if (d_size < lane_count) {
            return nullptr;
        }
        d_size -= lane_count;
        std::swap(d_open, d_spare);
        return d_spare;
    }

    //! Gives up what waits. \p filled tells which lanes that is.
    vreal* drain(vmask& filled)
    {
        filled = hn::FirstN(real_tag, d_size);
        d_size = 0;
        return d_open;
    }

private:
    lane_array<vreal> d_storage;
    vreal* d_open;
    vreal* d_spare;
    int d_size = 0;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
