// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_ERGODIC_CAPACITY_H
#define INCLUDED_GSFIM_CORE_ERGODIC_CAPACITY_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The ergodic MIMO capacity: the mean of log2 det(I + H·Q·Hᴴ/N0) over the matrices
 * of \p channel, in bits.
 *
 * A signal-to-noise ratio (SNR) is the mean trace of the Gaussian input's covariance Q,
 * over N0. Every column gets the same power, or with \p water_filling the power is
 * allocated optimally among all eigenmodes of all the matrices.
 *
 * \throws std::invalid_argument for a channel that is empty or not finite, or an SNR
 * beyond ±100 dB.
 */
GSFIM_API std::vector<double> ergodic_capacity(const matrix_stack& channel,
                                               const std::vector<double>& snrs_db,
                                               bool water_filling);

} // namespace gr::gsfim::core

#endif
