// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATION_FRAME_TALLY_H
#define INCLUDED_GSFIM_SIMULATION_FRAME_TALLY_H

#include "simulation/trial.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Counts the errors in one frame, by their kind and by their cluster.
class frame_tally
{
public:
    //! \p has_independent_subblocks: each subblock's subcarriers fade on their own.
    frame_tally(const link_config& config, bool has_independent_subblocks);

    //! Only the first \p subblocks count, user after user.
    error_counts count(const std::vector<trial_outcome>& users, uint64_t subblocks) const;

private:
    //! Adds a user's subblocks \p first, \p first + \p step and so on, up to \p end.
    void add_subblocks(const trial_outcome& outcome,
                       size_t first,
                       size_t step,
                       size_t end,
                       error_counts& counts) const;

    size_t d_per_symbol;
    size_t d_per_user;
    bool d_has_independent_subblocks;
    link_config d_config;
};

} // namespace gr::gsfim::core

#endif
