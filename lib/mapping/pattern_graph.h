// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_MAPPING_PATTERN_GRAPH_H
#define INCLUDED_GSFIM_MAPPING_PATTERN_GRAPH_H

#include <gnuradio/gsfim/core/pattern_table.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! A decision about one position: go to `take` if it is active, else to `skip`.
struct pattern_node {
    int position;
    int slot; //!< how many positions were taken on the way here
    int take;
    int skip; //!< pattern_graph::none if every pattern through here takes the position
};

/*!
 * \brief A pattern table as a graph whose paths from the root to the end are its entries.
 *
 * This is a zero-suppressed decision diagram: positions that a path passes over are not
 * active. A lexicographic table needs about n·k nodes however many entries it has, so
 * searching or summing over 2^29 patterns costs a few hundred steps.
 */
class pattern_graph
{
public:
    static constexpr int end = 0;
    static constexpr int none = -1;

    //! With \p any_combination, the graph also has the combinations that the table lacks.
    explicit pattern_graph(const pattern_table& table, bool any_combination = false);

    //! Every node comes after the nodes that it leads to.
    const std::vector<pattern_node>& nodes() const { return d_nodes; }
    int root() const { return int(d_nodes.size()) - 1; }

    //! The entry whose positions have the largest sum of \p weights, one per position.
    pattern heaviest(const double* weights);

private:
    std::vector<pattern_node> d_nodes;
    std::vector<double> d_best;
    std::vector<uint8_t> d_taken;
};

} // namespace gr::gsfim::core

#endif
