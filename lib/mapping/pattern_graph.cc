// SPDX-License-Identifier: GPL-3.0-or-later

#include "mapping/pattern_graph.h"
#include <algorithm>
#include <map>
#include <tuple>

namespace gr::gsfim::core {
namespace {

class graph_builder
{
public:
    graph_builder(const pattern_table& table, bool any_combination)
        : d_positions(table.positions()),
          d_active(table.active()),
          d_nodes{ { d_positions, d_active, pattern_graph::none, pattern_graph::none } }
    {
        if (table.is_lexicographic() || any_combination) {
            add_first(
                any_combination ? binomial(d_positions, d_active) : table.size(), 0, 0);
            return;
        }
        std::vector<pattern> entries;
        for (uint64_t index = 0; index < table.size(); ++index) {
            entries.push_back(table.at(index));
        }
        add_listed(entries.begin(), entries.end(), 0, 0);
    }

    const std::vector<pattern_node>& nodes() const { return d_nodes; }

private:
    using iterator = std::vector<pattern>::iterator;

    //! The first `count` ways to fill the slots from `slot` on, from `position` on.
    int add_first(uint64_t count, int position, int slot)
    {
        if (count == 0 || slot == d_active) {
            return count == 0 ? pattern_graph::none : pattern_graph::end;
        }
        const auto key = std::tuple(count, position, slot);
        if (const auto known = d_prefixes.find(key); known != d_prefixes.end()) {
            return known->second;
        }
        const uint64_t taking =
            std::min(count, binomial(d_positions - position - 1, d_active - slot - 1));
        return d_prefixes[key] = add({ position,
                                       slot,
                                       add_first(taking, position + 1, slot + 1),
                                       add_first(count - taking, position + 1, slot) });
    }

    //! The patterns in a range, which agree below `position`.
    int add_listed(iterator first, iterator last, int position, int slot)
    {
        if (first == last || slot == d_active) {
            return first == last ? pattern_graph::none : pattern_graph::end;
        }
        const auto middle =
            std::partition(first, last, [&](pattern set) { return has(set, position); });
        return add({ position,
                     slot,
                     add_listed(first, middle, position + 1, slot + 1),
                     add_listed(middle, last, position + 1, slot) });
    }

    int add(const pattern_node& node)
    {
        if (node.take == pattern_graph::none) {
            return node.skip;
        }
        const auto [entry, is_new] = d_unique.emplace(
            std::tuple(node.position, node.take, node.skip), int(d_nodes.size()));
        if (is_new) {
            d_nodes.push_back(node);
        }
        return entry->second;
    }

    int d_positions;
    int d_active;
    std::vector<pattern_node> d_nodes;
    std::map<std::tuple<uint64_t, int, int>, int> d_prefixes;
    std::map<std::tuple<int, int, int>, int> d_unique;
};

} // namespace

pattern_graph::pattern_graph(const pattern_table& table, bool any_combination)
    : d_nodes(graph_builder(table, any_combination).nodes()),
      d_best(d_nodes.size()),
      d_taken(d_nodes.size())
{
}

pattern pattern_graph::heaviest(const double* weights)
{
    for (int i = 1; i <= root(); ++i) {
        const pattern_node& node = d_nodes[i];
        const double taking = weights[node.position] + d_best[node.take];
        const bool skips = node.skip != none && d_best[node.skip] > taking;
        d_taken[i] = skips ? 0 : 1;
        d_best[i] = skips ? d_best[node.skip] : taking;
    }
    pattern set = 0;
    for (int i = root(); i != end;
         i = d_taken[i] != 0 ? d_nodes[i].take : d_nodes[i].skip) {
        set |= pattern{ d_taken[i] } << d_nodes[i].position;
    }
    return set;
}

} // namespace gr::gsfim::core
