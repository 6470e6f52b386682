// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ML_LEVEL_WALK_H
#define INCLUDED_GSFIM_DETECTION_ML_LEVEL_WALK_H

#include <gnuradio/gsfim/core/constellation.h>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {

//! Schnorr-Euchner enumeration: the levels of a constellation's axis, cheapest first. A
//! level x costs (c − d·x)² + λ(x_max² − x²), which is convex because d² ≥ λ.
class level_walk
{
public:
    //! \p stretch is d/(d² − λ) in the axis's steps: c times it is where the cost is
    //! least.
    level_walk(const constellation_axis& axis,
               double centre,
               double diagonal,
               double stretch,
               double regulariser)
        : d_axis(axis), d_centre(centre), d_diagonal(diagonal), d_regulariser(regulariser)
    {
        const int top = axis.levels() - 1;
        d_level = std::clamp(
            int(std::min(std::max(-16.0, centre * stretch), 16.0) + 0.5 * (top + 1)),
            0,
            top);
        d_below = d_above = d_level;
        d_cost = cost_at(d_level);
    }

    double value() const { return d_axis.value(d_level); }

    //! Infinite when all levels have been visited.
    double cost() const { return d_cost; }

    void advance()
    {
        const double down = d_below > 0 ? cost_at(d_below - 1) : INFINITY;
        const double up = d_above + 1 < d_axis.levels() ? cost_at(d_above + 1) : INFINITY;
        d_level = down < up ? --d_below : ++d_above;
        d_cost = std::min(down, up);
    }

private:
    double cost_at(int level) const
    {
        const double x = d_axis.value(level);
        const double miss = d_centre - d_diagonal * x;
        return miss * miss +
               d_regulariser * (double(d_axis.lowest) * d_axis.lowest - x * x);
    }

    const constellation_axis& d_axis;
    double d_centre;
    double d_diagonal;
    double d_regulariser;
    int d_level;
    int d_below; // the visited levels are those from here
    int d_above; // to here
    double d_cost;
};

} // namespace gr::gsfim::core

#endif
