// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_MATCHED_MIXING_H
#define INCLUDED_GSFIM_PRECODING_MATCHED_MIXING_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

/*!
 * \brief The `matched` precoder's fixed W, Nrx × Ns: rows of a DFT matrix.
 *
 * Its columns are orthonormal if Ns ≤ Nrx, and otherwise a tight frame of unit vectors.
 */
matrix_stack matched_mixing(const codebook& book, int rx_antennas);

//! \p mixing times each vector that a subcarrier can carry: their images.
signal_buffer subcarrier_images(const codebook& book, const matrix_stack& mixing);

//! False if W takes two codewords to the same signal, or there are too many to tell.
bool keeps_codewords_apart(const codebook& book, int rx_antennas);

//! \throws std::invalid_argument unless keeps_codewords_apart().
void require_codewords_apart(const codebook& book, int rx_antennas);

} // namespace gr::gsfim::core

#endif
