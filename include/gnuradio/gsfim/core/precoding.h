// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_PRECODING_H
#define INCLUDED_GSFIM_CORE_PRECODING_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

/*!
 * \brief The precoder F for a channel H, subcarrier by subcarrier: eq. (7).
 *
 * Each user's columns lie in the null space of the other users' channels.
 * - `bd`: they are orthonormal, and do not depend on its own channel. Power minimisation
 *   then replaces F by H⁺HF, which every user receives unchanged.
 * - `matched`: they are PHᴴ(HPHᴴ)^(-1/2)·W, with its own H, the projector P on that null
 *   space and a fixed W. That is continuous over frequency, and already of least power.
 *
 * The weights are finite, and no column is longer than 1, whatever the rank of H.
 *
 * \param config the link
 * \param channel shaped as link_config::channel_shape(), with any number of subcarriers
 * \throws std::invalid_argument for another shape, or a value that is not finite.
 */
GSFIM_API matrix_stack precoder_weights(const link_config& config,
                                        const matrix_stack& channel);

//! precoder_weights() as the paper writes it, with an SVD per user and subcarrier. The
//! null spaces are the same; the bases within them are not.
GSFIM_API matrix_stack plain_precoder_weights(const link_config& config,
                                              const matrix_stack& channel);

//! What one user sees from its virtual antennas: its rows of H times its columns of F.
GSFIM_API matrix_stack equivalent_channel(const link_config& config,
                                          const matrix_stack& channel,
                                          const matrix_stack& weights,
                                          int user);

/*!
 * \brief The mean energy transmitted per user and data subcarrier, the S of the SNR.
 *
 * It is Na·Naf/Nf. With uncorrelated antennas and a null space of d ≥ Nrx dimensions,
 * power minimisation lowers that of `bd` by the factor Nrx/d.
 */
GSFIM_API double transmit_energy(const link_config& config);

//! N0 for an SNR. \throws std::invalid_argument for NaN, or under -100 dB.
GSFIM_API float noise_power_at(const link_config& config, double snr_db);

} // namespace gr::gsfim::core

#endif
