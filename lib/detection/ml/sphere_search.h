// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ML_SPHERE_SEARCH_H
#define INCLUDED_GSFIM_DETECTION_ML_SPHERE_SEARCH_H

#include "detection/scaled_channels.h"
#include "mapping/pattern_graph.h"
#include <cstdint>
#include <functional>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief One channel, factorised for the search: LᴴL = H̆ᴴH̆ + λI, with L lower triangular.
 *
 * The regulariser lets L exist for any rank. With u = L⁻ᴴH̆ᴴy, the cost
 * |u − Ls|² + λ·Σ(Emax − |s|²), summed over the active entries, is |y − H̆s|² plus a
 * constant, and each entry adds a term that is not negative.
 */
struct triangular_channel {
    Eigen::MatrixXcd factor; //!< Lᴴ, so that a row of L is contiguous
    struct row {
        double per_diagonal;
        double stretch; //!< see level_walk
    };
    std::vector<row> rows;
    double regulariser = 0;

    double noise_power = 0;

    //! Takes H̆ᴴH̆ in `factor`.
    void factorise(const codebook& book);
};

//! One subblock to search.
struct search_problem {
    const triangular_channel& channel;
    Eigen::VectorXcd& matched; //!< H̆ᴴy, which is overwritten
    double energy;             //!< |y|²
    span<sample> codeword;     //!< a first guess, which is replaced by the best one found
    int64_t& allowance;        //!< of nodes, less those that improve() and list() visit
};

/*!
 * \brief A sphere decoder: a depth-first search over the codewords, entry by entry, in a
 * shrinking radius.
 *
 * A bad guess would make a huge first radius, so the search starts from a radius that the
 * noise hardly ever exceeds, and widens that only while it finds nothing.
 */
class sphere_search
{
public:
    //! Gets a codeword, and how much more it costs than the best.
    using listener = std::function<void(span<const sample>, double)>;

    //! Unless \p is_exact, it prunes paths that leave too little of the radius for the
    //! noise still to come. It then also spends only 1/50 of the budget once noise can
    //! explain its best codeword, and 1/200 where noise can explain none. Both shares are
    //! empirical.
    sphere_search(const link_config& config, int64_t node_budget, bool is_exact);

    //! False if it stopped at the node budget.
    bool improve(const search_problem& problem);
    bool has_improved() const { return d_has_improved; }

    //! Whether noise can explain the residual of the best codeword.
    bool is_plausible() const { return d_best_cost <= d_plausible_cost; }

    //! After improve(): tells of the best codeword, and of every other whose cost is
    //! within \p margin of it. False if it stopped at the node budget.
    bool list(double margin, const listener& on_codeword);

private:
    //! How far a path has come through the two tables.
    struct place {
        int subcarrier;
        int antenna;
        int subcarrier_node;
        int antenna_node; //!< pattern_graph::none if the subcarrier must stay empty
        int depth;        //!< active entries so far
        bool is_used;     //!< the subcarrier has one
    };

    double cost_of(span<const sample> codeword);
    place first_place_on(int subcarrier, int subcarrier_node, int depth) const;
    void search_within(double radius);
    void visit(place at, double cost);
    cdouble centre_of(int entry, int depth) const;
    void visit_points(const place& next, int entry, cdouble centre, double cost);
    double limit_after(int entry) const
    {
        return d_radius - d_reserves[entry] * d_entry_cost;
    }

    void reach_codeword(double cost);

    codebook d_book;
    pattern_graph d_subcarriers;
    pattern_graph d_antennas;
    int64_t d_budget;
    int64_t d_plausible_budget;
    int64_t d_hopeless_budget;
    double d_plausible_misfit;      // in N0
    std::vector<double> d_reserves; // of the radius, for the entries after each

    const triangular_channel* d_channel = nullptr;
    const cdouble* d_target = nullptr; // u
    const listener* d_listener = nullptr;
    span<sample> d_best;
    double d_best_cost = 0;
    bool d_has_improved = false;
    double d_plausible_cost = 0;
    double d_radius = 0;
    double d_entry_cost = 0; // the unit of the reserves
    int64_t d_nodes_left = 0;
    int64_t d_visited = 0; // in search_within()
    int64_t* d_allowance = nullptr;
    std::vector<int> d_path_entries;
    std::vector<cdouble> d_path_symbols;
    std::vector<sample> d_codeword;
};

} // namespace gr::gsfim::core

#endif
