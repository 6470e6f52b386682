// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_PHASE_RAMP_H
#define INCLUDED_GSFIM_FRAMING_PHASE_RAMP_H

#include <gnuradio/gsfim/core/matrix_stack.h>
#include <vector>

namespace gr::gsfim::core {

//! The linear phase across subcarriers that a common phase error and a timing offset give
//! a channel. Both fields are in cycles.
struct phase_ramp {
    double at_dc = 0;
    double per_subcarrier = 0;

    //! The least-squares fit of the ramp that takes \p from to \p to. \p frequencies are
    //! those of their subcarriers.
    static phase_ramp between(const matrix_stack& from,
                              const matrix_stack& to,
                              const std::vector<int>& frequencies);

    phase_ramp inverse() const { return { -at_dc, -per_subcarrier }; }
    void apply(const std::vector<int>& frequencies, matrix_stack& channel) const;
};

} // namespace gr::gsfim::core

#endif
