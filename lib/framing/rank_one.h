// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_RANK_ONE_H
#define INCLUDED_GSFIM_FRAMING_RANK_ONE_H

#include "framing/channel_report.h"
#include <optional>

namespace gr::gsfim::core {

// On a channel of rank one, as from a splitter or a line of sight, a user hears one sum
// of its virtual antennas. If they arrive a multiple of 90° apart, a QAM symbol on one of
// them is another symbol on the next, and no receiver can tell which was sent.

//! Weights for one user alone, shaped as its columns of F.
struct folded_weights {
    matrix_stack weights; //!< with columns of unit energy
    bool is_readable;     //!< the minimum distance suffices at the report's noise
};

//! If one transmit direction carries the channel over the whole band: all virtual
//! antennas on that beam, at phases that keep the codewords apart.
std::optional<folded_weights> fold_if_rank_one(const link_config& config,
                                               const channel_report& report);

//! Cyclic delay diversity, for a channel that is not known. The phase between the
//! transmit antennas then differs on each subcarrier of a subblock, whatever it was.
void stagger_delays(const link_config& config, matrix_stack& weights);

} // namespace gr::gsfim::core

#endif
