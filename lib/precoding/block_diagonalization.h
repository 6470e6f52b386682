// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_BLOCK_DIAGONALIZATION_H
#define INCLUDED_GSFIM_PRECODING_BLOCK_DIAGONALIZATION_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

//! Writes the `bd` or `matched` weights for a checked channel, with an SVD per user and
//! subcarrier.
void block_diagonalize_plain(const link_config& config,
                             const matrix_stack& channel,
                             matrix_stack& weights);

} // namespace gr::gsfim::core

#endif
