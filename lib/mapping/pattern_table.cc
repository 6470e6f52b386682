// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <gnuradio/gsfim/core/pattern_table.h>
#include <algorithm>
#include <array>

namespace gr::gsfim::core {
namespace {

constexpr int triangle_size = pattern_table::max_positions + 1;

constexpr auto pascal_triangle = [] {
    std::array<std::array<uint64_t, triangle_size>, triangle_size> rows{};
    for (int n = 0; n < triangle_size; ++n) {
        rows[n][0] = 1;
        for (int k = 1; k <= n; ++k) {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
        }
    }
    return rows;
}();

int floor_log2(uint64_t value) { return 63 - __builtin_clzll(value); }

} // namespace

uint64_t binomial(int n, int k) { return k < 0 || k > n ? 0 : pascal_triangle[n][k]; }

pattern_table::pattern_table(int positions, int active, const pattern_rows& rows)
    : d_positions(positions), d_active(active), d_lexicographic(rows.empty())
{
    require_range("the number of positions", positions, 1, max_positions);
    require_range("the number of active positions", active, 1, positions);
    if (d_lexicographic) {
        d_bits = floor_log2(binomial(positions, active));
        for (uint64_t index = 0; size() <= max_rows && index < size(); ++index) {
            d_patterns.push_back(unrank(index));
        }
    } else {
        adopt(rows);
    }
    if (positions <= 10) {
        for (pattern partial = 0; partial < only(positions); ++partial) {
            d_small_extensions.push_back(uint16_t(derive_extensions(partial)));
            d_small_indices.push_back(uint16_t(search(partial)));
        }
    }
}

void pattern_table::adopt(const pattern_rows& rows)
{
    if (rows.size() > max_rows || count_active(rows.size()) != 1) {
        refuse("the number of rows must be a power of two up to {}; got {}.",
               max_rows,
               rows.size());
    }
    d_bits = floor_log2(rows.size());
    for (size_t index = 0; index < rows.size(); ++index) {
        pattern set = 0;
        for (const int position : rows[index]) {
            if (position < 0 || position >= d_positions) {
                refuse("row {} names position {}, but positions run from 0 to {}.",
                       index,
                       position,
                       d_positions - 1);
            }
            set |= only(position);
        }
        if (count_active(set) != d_active || rows[index].size() != size_t(d_active)) {
            refuse(
                "row {} must name {} different positions, once each.", index, d_active);
        }
        const auto [entry, is_new] = d_own_indices.emplace(set, index);
        if (!is_new) {
            refuse("rows {} and {} are the same pattern. Replace one.",
                   entry->second,
                   index);
        }
        d_patterns.push_back(set);
    }
}

pattern pattern_table::unrank(uint64_t index) const
{
    pattern set = 0;
    for (int position = 0, missing = d_active; missing > 0; ++position) {
        const uint64_t with_it = binomial(d_positions - position - 1, missing - 1);
        if (index < with_it) {
            set |= only(position);
            --missing;
        } else {
            index -= with_it;
        }
    }
    return set;
}

uint64_t pattern_table::rank(pattern set) const
{
    // Count the combinations that come later: those that first differ at each position.
    uint64_t later = 0;
    int missing = d_active;
    for (const int position : active_in(set)) {
        later += pascal_triangle[d_positions - position - 1][missing--];
    }
    return pascal_triangle[d_positions][d_active] - 1 - later;
}

uint64_t pattern_table::search(pattern set) const
{
    if (!d_lexicographic) {
        const auto entry = d_own_indices.find(set);
        return entry == d_own_indices.end() ? size() : entry->second;
    }
    if (count_active(set) != d_active || floor_log2(set) >= d_positions) {
        return size();
    }
    return std::min(rank(set), size());
}

pattern pattern_table::derive_extensions(pattern partial) const
{
    pattern allowed = 0;
    if (!d_lexicographic) {
        for (const pattern entry : d_patterns) {
            allowed |= (entry & partial) == partial ? entry : 0;
        }
        return allowed & ~partial;
    }
    const int missing = d_active - count_active(partial);
    for (int position = 0; missing > 0 && position < d_positions; ++position) {
        if (has(partial, position)) {
            continue;
        }
        // The earliest completion takes the lowest free positions. If the table ends
        // before that one, it holds none.
        pattern completion = partial | only(position);
        for (int i = 1; i < missing; ++i) {
            completion |= completion + 1;
        }
        allowed |= rank(completion) < size() ? only(position) : 0;
    }
    return allowed;
}

} // namespace gr::gsfim::core
