// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_CHANNEL_RANK_H
#define INCLUDED_GSFIM_RECEPTION_CHANNEL_RANK_H

#include <gnuradio/gsfim/core/matrix_stack.h>

namespace gr::gsfim::core {

//! How many spatial modes of an estimated channel stand above the \p variance of its
//! entries' errors, and within 25 dB of the strongest. It looks at a few subcarriers.
int channel_rank(const matrix_stack& channel, double variance);

} // namespace gr::gsfim::core

#endif
