// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_PATTERN_TABLE_H
#define INCLUDED_GSFIM_CORE_PATTERN_TABLE_H

#include <gnuradio/gsfim/api.h>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace gr::gsfim::core {

//! A set of active antennas or subcarriers: bit p is set if position p is active.
using pattern = uint64_t;

//! Patterns as users write them: each row lists its active positions, from 0.
using pattern_rows = std::vector<std::vector<int>>;

//! The pattern in which this position alone is active.
constexpr pattern only(int position) { return pattern{ 1 } << position; }
//! Whether a position is active.
constexpr bool has(pattern set, int position) { return (set & only(position)) != 0; }
//! How many positions are active.
constexpr int count_active(pattern set) { return __builtin_popcountll(set); }

//! The active positions of a pattern in ascending order, for a range-based `for`.
class active_in
{
public:
    constexpr explicit active_in(pattern set) : d_left(set) {}

    constexpr active_in begin() const { return *this; }
    static constexpr active_in end() { return active_in(0); }
    constexpr int operator*() const { return __builtin_ctzll(d_left); }
    constexpr void operator++() { d_left &= d_left - 1; }
    constexpr bool operator!=(active_in other) const { return d_left != other.d_left; }

private:
    pattern d_left;
};

/*!
 * \brief The look-up table of index modulation: the activation patterns that index bits
 * choose from.
 *
 * By default these are the first 2^floor(log2 C(n, k)) combinations of k among n
 * positions, in lexicographic order. Small tables are kept in memory; large ones are
 * ranked and unranked arithmetically, in the same order.
 */
class GSFIM_API pattern_table
{
public:
    static constexpr int max_positions = 64;
    static constexpr size_t max_rows = 4096; //!< of a table that is kept in memory

    /*!
     * \param positions n
     * \param active k
     * \param rows the user's own table, or nothing for the default one. Its rows are
     * distinct, their count is a power of two, and a row's number is its index.
     * \throws std::invalid_argument
     */
    pattern_table(int positions, int active, const pattern_rows& rows = {});

    int positions() const { return d_positions; }
    int active() const { return d_active; }
    //! How many bits choose a pattern.
    int bits() const { return d_bits; }
    uint64_t size() const { return uint64_t{ 1 } << d_bits; }
    //! Whether it is the default table.
    bool is_lexicographic() const { return d_lexicographic; }

    //! The pattern for an index below size().
    pattern at(uint64_t index) const
    {
        return d_patterns.empty() ? unrank(index) : d_patterns[index];
    }

    //! The index of a pattern, or size() if the table does not hold it.
    uint64_t find(pattern set) const
    {
        return set < d_small_indices.size() ? d_small_indices[set] : search(set);
    }

    //! The positions that can join \p partial and leave it part of some table entry.
    pattern extensions(pattern partial) const
    {
        return partial < d_small_extensions.size() ? d_small_extensions[partial]
                                                   : derive_extensions(partial);
    }

private:
    void adopt(const pattern_rows& rows);
    pattern unrank(uint64_t index) const;
    uint64_t rank(pattern set) const;
    uint64_t search(pattern set) const;
    pattern derive_extensions(pattern partial) const;

    int d_positions;
    int d_active;
    int d_bits = 0;
    bool d_lexicographic;
    std::vector<pattern> d_patterns;
    // With few positions, the answers for every pattern.
    std::vector<uint16_t> d_small_indices;
    std::vector<uint16_t> d_small_extensions;
    std::unordered_map<pattern, uint64_t> d_own_indices;
};

//! C(n, k) for n up to pattern_table::max_positions; 0 if k is negative or above n.
GSFIM_API uint64_t binomial(int n, int k);

} // namespace gr::gsfim::core

#endif
