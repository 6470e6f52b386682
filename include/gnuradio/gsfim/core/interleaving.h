// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_INTERLEAVING_H
#define INCLUDED_GSFIM_CORE_INTERLEAVING_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

/*!
 * \brief The subcarrier interleaver, for frequency diversity: it moves position f of
 * subblock g to data subcarrier g + f·G.
 *
 * G is the number of subblocks in an OFDM symbol. Takes whole OFDM symbols, with items of
 * any width. The views must not overlap.
 */
GSFIM_API void
interleave(const link_config& config, const_signal_view in, signal_view out);

//! The inverse of interleave().
GSFIM_API void
deinterleave(const link_config& config, const_signal_view in, signal_view out);

//! Puts the matrices of the data subcarriers in the order of the subblocks.
GSFIM_API matrix_stack deinterleave(const link_config& config,
                                    const matrix_stack& channel);

} // namespace gr::gsfim::core

#endif
