// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/ml/sphere_search.h"
#include "detection/ml/level_walk.h"
#include "lanes/complex_math.h"
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {
namespace {

//! A bound that |n|²/N0 hardly ever exceeds: its mean plus four standard deviations.
double plausible_misfit(int dimensions) { return dimensions + 4 * std::sqrt(dimensions); }

} // namespace

void triangular_channel::factorise(const codebook& book)
{
    regulariser = noise_power / book.entry_power() / book.symbols().peak_energy();
    rows.resize(factor.cols());
    // Cholesky's method from the last entry to the first, which gives LᴴL for its LLᴴ.
    for (Eigen::Index j = factor.cols() - 1; j >= 0; --j) {
        cdouble* own = &factor(0, j);
        const double diagonal = std::sqrt(std::max(0.0, own[j].real()) + regulariser);
        const double excess = std::max(own[j].real(), 1e-9 * regulariser);
        const double per_diagonal = 1 / diagonal;
        rows[j] = { per_diagonal, diagonal / (excess * book.symbols().real_axis().step) };
        own[j] = diagonal;
        for (Eigen::Index i = 0; i < j; ++i) {
            own[i] *= per_diagonal;
            subtract_multiple(&factor(0, i), std::conj(own[i]), own, i + 1);
        }
    }
}

sphere_search::sphere_search(const link_config& config,
                             int64_t node_budget,
                             bool is_exact)
    : d_book(config.codebook()),
      d_subcarriers(d_book.subcarriers()),
      d_antennas(d_book.antennas()),
      d_budget(node_budget),
      d_plausible_budget(is_exact ? node_budget : (node_budget + 49) / 50),
      d_hopeless_budget(is_exact ? node_budget : (node_budget + 199) / 200),
      d_plausible_misfit(plausible_misfit(config.subblock_size() * config.rx_antennas())),
      d_reserves(d_book.entries()),
      d_path_entries(d_book.active_entries()),
      d_path_symbols(d_book.active_entries()),
      d_codeword(d_book.entries())
{
    // Statistical pruning. Noise adds N0 to the cost for each dimension to come, with a
    // standard deviation of as much. The mean of that sum, less one standard deviation,
    // is held in reserve.
    for (int entry = 0; !is_exact && entry < d_book.entries(); ++entry) {
        const int left = std::min(d_book.entries() - 1 - entry,
                                  config.subblock_size() * config.rx_antennas());
        d_reserves[entry] = std::max(0.0, left - std::sqrt(left));
    }
}

bool sphere_search::improve(const search_problem& problem)
{
    const triangular_channel& channel = problem.channel;
    Eigen::VectorXcd& u = problem.matched;
    for (Eigen::Index j = u.size() - 1; j >= 0; --j) { // u = L⁻ᴴH̆ᴴy
        u[j] *= channel.rows[j].per_diagonal;
        subtract_multiple(u.data(), u[j], &channel.factor(0, j), j);
    }
    d_channel = &channel;
    d_target = u.data();
    d_listener = nullptr;
    d_allowance = &problem.allowance;
    d_best = problem.codeword;
    // Slightly less, so that the search does not find the guess again.
    d_best_cost = cost_of(d_best) * (1 - 1e-9);
    d_has_improved = false;

    const double perfect_fit =
        u.squaredNorm() - problem.energy +
        channel.regulariser * d_book.active_entries() * d_book.symbols().peak_energy();
    double misfit = d_plausible_misfit * channel.noise_power;
    d_plausible_cost = perfect_fit + misfit;
    d_nodes_left = is_plausible() ? d_plausible_budget : d_budget;
    for (bool is_last = false; !is_last && d_nodes_left >= 0; misfit *= 3) {
        search_within(std::min(d_best_cost, perfect_fit + misfit));
        is_last = !(d_best_cost > perfect_fit + misfit);
        if (!is_last && misfit > d_plausible_misfit * channel.noise_power) {
            // No codeword's residual is near the noise level, so the CSI must be wrong.
            d_nodes_left = std::min(d_nodes_left, d_hopeless_budget);
        }
    }
    return d_nodes_left >= 0;
}

bool sphere_search::list(double margin, const listener& on_codeword)
{
    d_listener = &on_codeword;
    d_nodes_left = std::max(d_plausible_budget, d_nodes_left);
    on_codeword(d_best, 0);
    search_within(d_best_cost + margin);
    return d_nodes_left >= 0;
}

void sphere_search::search_within(double radius)
{
    // Less than N0, where the best codeword shows that there is less noise than that.
    d_entry_cost = std::min(d_channel->noise_power, d_best_cost / d_book.entries());
    d_radius = radius;
    d_nodes_left = std::min(d_nodes_left, *d_allowance);
    d_visited = 0;
    visit(first_place_on(0, d_subcarriers.root(), 0), 0);
    *d_allowance -= d_visited;
}

double sphere_search::cost_of(span<const sample> codeword)
{
    double cost = 0;
    int depth = 0;
    for (int entry = 0; entry < int(codeword.size()); ++entry) {
        const cdouble symbol = codeword[entry];
        cost += std::norm(centre_of(entry, depth) -
                          d_channel->factor(entry, entry).real() * symbol);
        if (symbol != 0.0) {
            cost += d_channel->regulariser *
                    (d_book.symbols().peak_energy() - std::norm(symbol));
            d_path_entries[depth] = entry;
            d_path_symbols[depth++] = symbol;
        }
    }
    return cost;
}

//! u, less what the path's first \p depth symbols explain of it.
inline cdouble sphere_search::centre_of(int entry, int depth) const
{
    const cdouble* row = &d_channel->factor(0, entry);
    cdouble centre = d_target[entry];
    for (int i = 0; i < depth; ++i) {
        subtract_multiple(
            &centre, std::conj(row[d_path_entries[i]]), &d_path_symbols[i], 1);
    }
    return centre;
}

inline sphere_search::place
sphere_search::first_place_on(int subcarrier, int subcarrier_node, int depth) const
{
    const bool may_carry = d_subcarriers.nodes()[subcarrier_node].position == subcarrier;
    return { subcarrier,      0,
             subcarrier_node, may_carry ? d_antennas.root() : pattern_graph::none,
             depth,           false };
}

//! Follows the zeros from \p at on, and branches off wherever an entry can be active.
void sphere_search::visit(place at, double cost)
{
    const int streams = d_book.antennas().positions();
    for (;;) {
        const pattern_node& subcarrier = d_subcarriers.nodes()[at.subcarrier_node];
        const int if_idle =
            subcarrier.position == at.subcarrier ? subcarrier.skip : at.subcarrier_node;
        if (at.antenna == streams) {
            at = first_place_on(
                at.subcarrier + 1, at.is_used ? subcarrier.take : if_idle, at.depth);
            if (at.subcarrier == d_book.subcarriers().positions()) {
                return reach_codeword(cost);
            }
            continue;
        }
        if (--d_nodes_left < 0) {
            d_radius = -INFINITY;
            return;
        }
        ++d_visited;
        const int entry = at.subcarrier * streams + at.antenna;
        const cdouble centre = centre_of(entry, at.depth);
        if (at.antenna_node != pattern_graph::none &&
            d_antennas.nodes()[at.antenna_node].position == at.antenna) {
            const pattern_node& antenna = d_antennas.nodes()[at.antenna_node];
            visit_points({ at.subcarrier,
                           at.antenna + 1,
                           at.subcarrier_node,
                           antenna.take,
                           at.depth + 1,
                           true },
                         entry,
                         centre,
                         cost);
            at.antenna_node = antenna.skip;
        }
        const bool may_idle = !at.is_used && if_idle != pattern_graph::none;
        cost += std::norm(centre);
        if ((at.antenna_node == pattern_graph::none && !may_idle) ||
            !(cost < limit_after(entry))) {
            return;
        }
        ++at.antenna;
    }
}

inline void
sphere_search::visit_points(const place& next, int entry, cdouble centre, double cost)
{
    const double diagonal = d_channel->factor(entry, entry).real();
    const double stretch = d_channel->rows[entry].stretch;
    level_walk real(d_book.symbols().real_axis(),
                    centre.real(),
                    diagonal,
                    stretch,
                    d_channel->regulariser);
    const level_walk best_imag(d_book.symbols().imag_axis(),
                               centre.imag(),
                               diagonal,
                               stretch,
                               d_channel->regulariser);
    for (; cost + real.cost() + best_imag.cost() < limit_after(entry); real.advance()) {
        for (level_walk imag = best_imag;
             cost + real.cost() + imag.cost() < limit_after(entry);
             imag.advance()) {
            d_path_entries[next.depth - 1] = entry;
            d_path_symbols[next.depth - 1] = { real.value(), imag.value() };
            visit(next, cost + real.cost() + imag.cost());
        }
    }
}

void sphere_search::reach_codeword(double cost)
{
    std::fill(d_codeword.begin(), d_codeword.end(), sample{});
    for (size_t i = 0; i < d_path_entries.size(); ++i) {
        d_codeword[d_path_entries[i]] = sample(d_path_symbols[i]);
    }
    if (d_listener != nullptr) {
        if (!std::equal(d_codeword.begin(), d_codeword.end(), d_best.begin())) {
            (*d_listener)(d_codeword, cost - d_best_cost);
        }
    } else {
        std::copy(d_codeword.begin(), d_codeword.end(), d_best.begin());
        d_radius = d_best_cost = cost;
        d_has_improved = true;
        if (is_plausible()) {
            d_nodes_left = std::min(d_nodes_left, d_plausible_budget);
        }
    }
}

} // namespace gr::gsfim::core
