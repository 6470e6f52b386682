// SPDX-License-Identifier: GPL-3.0-or-later

// Searches and sums over a pattern table, with other weights in each lane.

#if defined(INCLUDED_GSFIM_GRAPH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_GRAPH_INL_H
#undef INCLUDED_GSFIM_GRAPH_INL_H
#else
#define INCLUDED_GSFIM_GRAPH_INL_H
#endif

#include "lanes/lane_math-inl.h"
#include "mapping/pattern_graph.h"
#include <algorithm>
#include <cstdint>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! A pattern in each lane.
struct lane_pattern {
    vint words[2]; //!< positions 0 to 31, and 32 to 63

    static HWY_INLINE vint bit(int position)
    {
        return hn::Set(int_tag, int32_t(1U << (position & 31)));
    }

    HWY_INLINE vmask has(int position) const
    {
        return hn::RebindMask(real_tag, hn::TestBit(words[position >> 5], bit(position)));
    }

    HWY_INLINE pattern in_lane(int lane) const
    {
        return pattern{ uint32_t(lane_of(words[1], lane)) } << 32 |
               uint32_t(lane_of(words[0], lane));
    }
};

//! Works on several sets of weights at once, such as those of all subcarriers. Weights
//! and probabilities are `[set][position]`.
class lane_graph
{
public:
    lane_graph(const pattern_table& table, int sets, bool any_combination = false)
        : d_nodes(pattern_graph(table, any_combination).nodes()),
          d_positions(table.positions()),
          d_sets(sets),
          d_root((int(d_nodes.size()) - 1) * sets),
          d_columns(d_nodes.size()),
          d_cells(d_nodes.size() * sets)
    {
        place_weights([](const pattern_node& node) { return node.position; });
        for (int set = 0; set < sets; ++set) {
            d_cells[set].sum = one();
        }
    }

    const std::vector<pattern_node>& nodes() const { return d_nodes; }

    //! For one set: from now on a node's weight is at `column_of(node)`.
    template <typename Column>
    void place_weights(Column column_of)
    {
        std::transform(d_nodes.begin() + 1, d_nodes.end(), &d_columns[1], column_of);
    }

    //! Finds the entries whose positions have the largest sum of \p weights.
    void search(const vreal* weights) { climb<false>(weights); }

    //! search(), and a sum over all entries of the product of their positions' odds.
    void weigh(const vreal* log2_odds) { climb<true>(log2_odds); }

    const lane_pattern& best(int set = 0) const { return d_cells[d_root + set].best; }
    vreal best_weight(int set) const { return d_cells[d_root + set].weight; }

    //! \name After weigh()
    //! @{
    //! The sum of the odds, over those of the best entry.
    vreal spread(int set = 0) const { return d_cells[d_root + set].sum; }
    vreal log2_sum(int set) const { return best_weight(set) + log2(spread(set)); }

    //! Writes the probability that each position is active.
    void find_probabilities(vreal* probabilities)
    {
        const int sets = d_sets;
        const int positions = d_positions;
        cell* cells = d_cells.data();
        for (int i = 0; i < sets * positions; ++i) {
            probabilities[i] = zero();
        }
        for (int set = 0; set < sets; ++set) {
            cells[d_root + set].reached = one();
        }
        for (int i = int(d_nodes.size()) - 1; i > 0; --i) {
            const pattern_node node = d_nodes[i];
            for (int set = 0; set < sets; ++set) {
                cell& own = cells[i * sets + set];
                vreal taking = own.reached;
                if (node.skip != pattern_graph::none) {
                    taking *= own.take_share;
                    cells[node.skip * sets + set].reached += own.reached - taking;
                }
                if (node.take != pattern_graph::end) {
                    cells[node.take * sets + set].reached += taking;
                }
                probabilities[set * positions + node.position] += taking;
            }
        }
    }

    //! After find_probabilities(): the probability that the pattern takes a node's
    //! position at that node.
    vreal taken(int node, int set = 0) const
    {
        const cell& own = d_cells[node * d_sets + set];
        return d_nodes[node].skip == pattern_graph::none ? own.reached
                                                         : own.reached * own.take_share;
    }
    //! @}

private:
    //! About the paths from one node to the end, for one set.
    struct cell {
        vreal weight; //!< of the best
        lane_pattern best;
        vreal sum; //!< of their odds, relative to the best so that it cannot overflow
        vreal take_share;
        vreal reached;
    };

    template <bool Sums>
    void climb(const vreal* weights)
    {
        int set = 0;
        for (; d_positions <= 32 && set + 4 <= d_sets; set += 4) {
            climb<4, 1, Sums>(weights, set);
        }
        for (; set < d_sets; ++set) {
            d_positions <= 32 ? climb<1, 1, Sums>(weights, set)
                              : climb<1, 2, Sums>(weights, set);
        }
    }

    //! Viterbi's recursion from the end to the root, for Count sets side by side.
    template <int Count, int Words, bool Sums>
    void climb(const vreal* weights, int first_set)
    {
        const size_t sets = d_sets;
        const size_t positions = d_positions;
        cell* cells = &d_cells[first_set];
        cell* own = cells;
        weights += first_set * positions;
        const int* column = d_columns.data();
        for (const pattern_node& node :
             span<const pattern_node>(&d_nodes[1], d_nodes.size() - 1)) {
            vint bits[] = { hn::Set(int_tag, int32_t(only(node.position))),
                            hn::Set(int_tag, int32_t(only(node.position) >> 32)) };
            const vreal* weight = weights + *++column;
            const cell* take = cells + node.take * sets;
            own += sets;
            if (node.skip == pattern_graph::none) {
                for (int i = 0; i < Count; ++i) {
                    follow<Words, Sums>(
                        take[i].weight + weight[i * positions], bits, take[i], own[i]);
                }
            } else {
                const cell* skip = cells + node.skip * sets;
                for (int i = 0; i < Count; ++i) {
                    fork<Words, Sums>(take[i].weight + weight[i * positions],
                                      bits,
                                      take[i],
                                      skip[i],
                                      own[i]);
                }
            }
            for (int i = 0; Sums && i < Count; ++i) {
                own[i].reached = zero();
            }
        }
    }

    template <int Words, bool Sums>
    static HWY_INLINE void
    follow(vreal weight, const vint* bits, const cell& take, cell& own)
    {
        own.weight = weight;
        for (int word = 0; word < Words; ++word) {
            own.best.words[word] = hn::Or(take.best.words[word], bits[word]);
        }
        if (Sums) {
            own.sum = take.sum;
        }
    }

    template <int Words, bool Sums>
    static HWY_INLINE void
    fork(vreal weight, const vint* bits, const cell& take, const cell& skip, cell& own)
    {
        const vreal other = skip.weight;
        const vmask skips = other > weight;
        own.weight = hn::Max(weight, other);
        for (int word = 0; word < Words; ++word) {
            own.best.words[word] =
                hn::IfThenElse(hn::RebindMask(int_tag, skips),
                               skip.best.words[word],
                               hn::Or(take.best.words[word], bits[word]));
        }
        if (Sums) {
            const vreal lesser = exp2(hn::Or(other - weight, hn::SignBit(real_tag)));
            const vreal taking = hn::IfThenElse(skips, lesser, one()) * take.sum;
            const vreal sum =
                hn::MulAdd(hn::IfThenElse(skips, one(), lesser), skip.sum, taking);
            own.sum = sum;
            own.take_share = taking / sum;
        }
    }

    std::vector<pattern_node> d_nodes;
    int d_positions;
    int d_sets;
    int d_root; // its first cell
    std::vector<int> d_columns;
    lane_array<cell> d_cells;
};

//! The most patterns that are summed one by one. A larger table's index bits get
//! approximate LLRs, to bound the time.
constexpr uint64_t max_summed_patterns = 256;

//! Writes P(1) − P(0) for each bit of an index, as if either the likeliest pattern were
//! right, or each bit a coin toss.
inline void approximate_index_biases(const pattern_table& table,
                                     const lane_pattern& likeliest,
                                     vreal spread,
                                     vreal* biases)
{
    for (int lane = 0; lane < lane_count; ++lane) {
        const uint64_t index = table.find(likeliest.in_lane(lane));
        const float certainty = 1 / lane_of(spread, lane);
        for (int i = 0; i < table.bits(); ++i) {
            *lane_floats(biases + i, lane) =
                has(index, table.bits() - 1 - i) ? certainty : -certainty;
        }
    }
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
