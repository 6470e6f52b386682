// SPDX-License-Identifier: GPL-3.0-or-later

// Measures of a channel, by which a receiver decides how much detection effort can pay.

#ifndef INCLUDED_GSFIM_DETECTION_CAPACITY_H
#define INCLUDED_GSFIM_DETECTION_CAPACITY_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

//! In bits, with Gaussian inputs: Σ log2 det(I + P·ĤᴴĤ/N0) over the Nf column-major
//! \p matrices of a subblock. It is 0 for a channel that is not finite.
double
subblock_capacity(const link_config& config, const sample* matrices, double noise_power);

//! The squared correlation of the two virtual antennas that are most alike, on average
//! over the runs of subcarriers that a rotation mixes. It is 1 if they cannot be told
//! apart.
double antenna_correlation(const link_config& config, const matrix_stack& channel);

//! The mean energy with which an entry arrives on all antennas, over N0.
double
entry_snr(const link_config& config, const_signal_view channel, double noise_power);

} // namespace gr::gsfim::core

#endif
