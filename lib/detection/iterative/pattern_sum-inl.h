// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_PATTERN_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_PATTERN_SUM_INL_H
#undef INCLUDED_GSFIM_PATTERN_SUM_INL_H
#else
#define INCLUDED_GSFIM_PATTERN_SUM_INL_H
#endif

#include "detection/lanes/graph-inl.h"
#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! An extrinsic LLR is a posterior one less a prior of up to 12, and may reach 13 itself,
//! so the posterior's odds must reach well below e^-25.
constexpr int least_log2_odds = -50;

//! The probability of each value of a bit, times any common factor.
struct bit_odds {
    vreal of[2];
};

//! Sums the odds of a field's \p values, which it overwrites, into those of its bits.
HWY_INLINE void fold_into_bits(vreal* values, int width, bit_odds* bits)
{
    for (int bit = 0; bit < width; ++bit) {
        const int half = 1 << (width - 1 - bit);
        vreal zeros = zero();
        vreal ones = zero();
        for (int i = 0; i < half; ++i) {
            zeros += values[i];
            ones += values[half + i];
            values[i] += values[half + i];
        }
        bits[bit] = { { zeros, ones } };
    }
}

//! Writes the log2 prior of each value of a field, from its bits' log2 likelihood ratios.
//! The likeliest value gets 0.
HWY_INLINE void spread_over_values(const vreal* llrs, int width, vreal* values)
{
    values[0] = zero();
    for (int bit = width - 1, count = 1; bit >= 0; --bit, count *= 2) {
        const vreal if_one = hn::Min(llrs[bit], zero());
        const vreal if_zero = if_one - llrs[bit];
        for (int i = 0; i < count; ++i) {
            values[count + i] = values[i] + if_one;
            values[i] += if_zero;
        }
    }
}

/*!
 * \brief Sums over a pattern table whose weights depend on the slot as well as the
 * position.
 *
 * A position's slot is how many active ones come before it. That decides which bits it
 * carries, and so which priors weigh on it.
 */
class lane_pattern_sum
{
public:
    struct place {
        int position;
        int slot;
    };

    explicit lane_pattern_sum(const pattern_table& table)
        : d_table(table),
          d_graph(table, 1),
          d_is_listed(table.size() <= max_summed_patterns),
          d_odds(std::max<size_t>(d_is_listed ? table.size() : 0, table.bits())),
          d_ignored(table.positions())
    {
        std::map<std::pair<int, int>, int> numbers;
        const auto number_of = [&](int position, int slot) {
            const auto [entry, is_new] =
                numbers.try_emplace({ position, slot }, numbers.size());
            if (is_new) {
                d_places.push_back({ position, slot });
            }
            return entry->second;
        };
        d_graph.place_weights([&](const pattern_node& node) {
            return d_node_places.emplace_back(number_of(node.position, node.slot));
        });
        for (uint64_t index = 0; d_is_listed && index < table.size(); ++index) {
            int slot = 0;
            for (const int position : active_in(table.at(index))) {
                d_rows.push_back(number_of(position, slot++));
            }
        }
    }

    //! Those that some pattern has.
    const std::vector<place>& places() const { return d_places; }

    //! How many values prepare() writes.
    size_t prior_size() const { return d_odds.size(); }

    //! Turns the index bits' log2 likelihood ratios into the prior that sum() takes.
    void prepare(const vreal* llrs, vreal* prior) const
    {
        if (d_is_listed) {
            spread_over_values(llrs, d_table.bits(), prior);
        } else {
            std::copy_n(llrs, d_table.bits(), prior);
        }
    }

    /*!
     * \brief Returns log2 of the sum of all patterns' odds.
     * \param weights each place's log2 odds, which its probability replaces
     * \param bits null, or where the posterior of the index bits goes
     */
    HWY_INLINE vreal sum(vreal* weights, const vreal* prior, bit_odds* bits)
    {
        if (!d_is_listed) {
            return sum_over_graph(weights, prior, bits);
        }
        const int rows = int(d_table.size());
        const int active = d_table.active();
        vreal* odds = d_odds.data();
        vreal peak = splat(-FLT_MAX);
        const int* places = d_rows.data();
        for (int row = 0; row < rows; ++row) {
            vreal weight = prior[row];
            for (int slot = 0; slot < active; ++slot) {
                weight += weights[*places++];
            }
            odds[row] = weight;
            peak = hn::Max(peak, weight);
        }
        vreal total = zero();
        for (int row = 0; row < rows; ++row) {
            odds[row] = exp2<least_log2_odds>(odds[row] - peak);
            total += odds[row];
        }
        std::fill_n(weights, d_places.size(), zero());
        const vreal scale = one() / total;
        places = d_rows.data();
        for (int row = 0; row < rows; ++row) {
            const vreal probability = odds[row] * scale;
            odds[row] = probability;
            for (int slot = 0; slot < active; ++slot) {
                weights[*places++] += probability;
            }
        }
        if (bits != nullptr) {
            fold_into_bits(odds, d_table.bits(), bits);
        }
        return peak + log2(total);
    }

private:
    //! For large tables. The index bits' priors do not factor over positions, so they
    //! cannot weight the patterns here.
    vreal sum_over_graph(vreal* weights, const vreal* llrs, bit_odds* bits)
    {
        d_graph.weigh(weights);
        d_graph.find_probabilities(d_ignored.data());
        std::fill_n(weights, d_places.size(), zero());
        for (size_t i = 0; i < d_node_places.size(); ++i) {
            weights[d_node_places[i]] += d_graph.taken(int(i) + 1);
        }
        if (bits != nullptr) {
            approximate_index_biases(
                d_table, d_graph.best(), d_graph.spread(), d_odds.data());
            const float limit = std::tanh(detector::max_llr / 2);
            for (int i = 0; i < d_table.bits(); ++i) {
                const vreal bias = clamp(d_odds[i], -limit, limit);
                const vreal zeros =
                    (one() - bias) * exp2(hn::Min(hn::Neg(llrs[i]), zero()));
                const vreal ones = (one() + bias) * exp2(hn::Min(llrs[i], zero()));
                bits[i] = { { zeros / (zeros + ones), ones / (zeros + ones) } };
            }
        }
        return d_graph.log2_sum(0);
    }

    pattern_table d_table;
    lane_graph d_graph;
    bool d_is_listed;
    std::vector<place> d_places;
    std::vector<int> d_node_places; // from node 1 on
    std::vector<int> d_rows;        // each one's places
    lane_array<vreal> d_odds;
    lane_array<vreal> d_ignored;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
