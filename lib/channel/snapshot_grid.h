// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_SNAPSHOT_GRID_H
#define INCLUDED_GSFIM_CHANNEL_SNAPSHOT_GRID_H

#include <gnuradio/gsfim/link_config.h>
#include <Eigen/Core>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! A row for each subcarrier or delay, and a column for each antenna pair.
using by_pair = Eigen::MatrixXcd;

//! The part of a snapshot that a link's band takes. Places are counted in the snapshot's
//! subcarriers, as by used_subcarriers::of().
struct snapshot_band {
    std::vector<int> places; //!< of the subcarriers that are read; none for zeros
    double first = 0;        //!< the place of the lowest data subcarrier
    double width = 0;        //!< from there to that of the highest
    bool is_direct = false;  //!< each place is a data subcarrier
};

//! Brings measured subcarriers onto a link's data subcarriers.
class snapshot_grid
{
public:
    //! Without a spacing, a snapshot's band is stretched or squeezed to the link's.
    snapshot_grid(const link_config& config, std::optional<double> spacing_hz);

    //! \throws std::invalid_argument if at the spacing it is narrower than the link's.
    snapshot_band band_of(std::vector<int> used) const;

    //! With a mean delay of zero, since only then may neighbours be interpolated.
    by_pair response(const matrix_stack& snapshot, const snapshot_band& band) const;

private:
    std::vector<int> d_frequencies;
    double d_link_spacing_hz;
    std::optional<double> d_spacing_hz;
};

} // namespace gr::gsfim::core

#endif
