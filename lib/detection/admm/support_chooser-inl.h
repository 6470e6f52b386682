// SPDX-License-Identifier: GPL-3.0-or-later

// The patterns that steps 6 and 7 of Algorithm 3 project on.

#if defined(INCLUDED_GSFIM_SUPPORT_CHOOSER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_SUPPORT_CHOOSER_INL_H
#undef INCLUDED_GSFIM_SUPPORT_CHOOSER_INL_H
#else
#define INCLUDED_GSFIM_SUPPORT_CHOOSER_INL_H
#endif

#include "detection/lanes/graph-inl.h"
#include <cstdint>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Chooses for several sets of energies at once, `[set][position]`.
class support_chooser
{
public:
    support_chooser(const pattern_table& table, int sets, bool cardinality)
        : d_positions(table.positions()),
          d_active(table.active()),
          d_sets(sets),
          d_cardinality(cardinality),
          d_table(table, sets),
          d_any(table, cardinality ? sets : 0, cardinality),
          d_scanned(sets)
    {
        const bool is_short =
            table.size() <= 64 && table.size() * d_active <= 64 && d_positions <= 32;
        for (uint64_t index = 0; is_short && index < table.size(); ++index) {
            d_rows.push_back(int32_t(table.at(index)));
            for (const int position : active_in(table.at(index))) {
                d_row_positions.push_back(position);
            }
        }
    }

    void choose(const vreal* energies)
    {
        if (d_cardinality) {
            d_any.search(energies);
        }
        if (d_rows.empty()) {
            d_table.search(energies);
            return;
        }
        int set = 0;
        for (; set + 4 <= d_sets; set += 4) {
            scan<4>(energies, set);
        }
        for (; set < d_sets; ++set) {
            scan<1>(energies, set);
        }
    }

    //! A candidate keeps to the table even where the projection does not.
    const lane_pattern& valid(int set = 0) const
    {
        return d_rows.empty() ? d_table.best(set) : d_scanned[set];
    }
    const lane_pattern& projected(int set = 0) const
    {
        return d_cardinality ? d_any.best(set) : valid(set);
    }

private:
    //! A short table is quicker to scan in registers than to walk as a graph in memory.
    template <int Count>
    void scan(const vreal* energies, int first_set)
    {
        const size_t stride = d_positions;
        const int* position = d_row_positions.data();
        energies += first_set * stride;
        vreal most[Count];
        vint best[Count];
        for (int i = 0; i < Count; ++i) {
            most[i] = splat(-1.0F);
            best[i] = hn::Set(int_tag, d_rows.front());
        }
        for (const int32_t row : d_rows) {
            vreal sums[Count];
            for (int i = 0; i < Count; ++i) {
                sums[i] = energies[i * stride + *position];
            }
            for (const int* end = position++ + d_active; position != end; ++position) {
                for (int i = 0; i < Count; ++i) {
                    sums[i] += energies[i * stride + *position];
                }
            }
            for (int i = 0; i < Count; ++i) {
                best[i] = hn::IfThenElse(hn::RebindMask(int_tag, sums[i] > most[i]),
                                         hn::Set(int_tag, row),
                                         best[i]);
                most[i] = hn::Max(sums[i], most[i]);
            }
        }
        for (int i = 0; i < Count; ++i) {
            d_scanned[first_set + i].words[0] = best[i];
        }
    }

    int d_positions;
    int d_active;
    int d_sets;
    bool d_cardinality;
    lane_graph d_table;
    lane_graph d_any;
    std::vector<int32_t> d_rows; // empty unless the table is short
    std::vector<int> d_row_positions;
    lane_array<lane_pattern> d_scanned;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
