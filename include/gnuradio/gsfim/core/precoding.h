// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_PRECODING_H
#define INCLUDED_GSFIM_CORE_PRECODING_H

#include <gnuradio/gsfim/link_config.h>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

class precoder_method;

//! A precoder for one channel.
struct precoding {
    matrix_stack weights; //!< F, shaped as link_config::weights_shape()

    //! The users whose channel, within the null space of the other users' channels, lost
    //! rank on some subcarrier.
    std::vector<int> deficient_users;

    //! \name The two factors of the hybrid precoder's weights; empty for the others
    //! @{
    matrix_stack analog;  //!< one Ntx × chains matrix, with entries of modulus 1
    matrix_stack digital; //!< for each subcarrier, chains × all users' virtual antennas
    //! @}
};

//! Which basis of a null space a user gets. `continuous` costs more, but a receiver that
//! smooths its channel estimate over frequency needs it: each subcarrier's basis is the
//! one closest to that of the subcarrier below, whatever the users' gains and phases.
enum class null_basis { any, continuous };

/*!
 * \brief Designs the multi-user MIMO precoder F for a channel H, subcarrier by
 * subcarrier: the paper's eq. (7).
 *
 * - `bd`: block diagonalization (BD). Each user's columns are orthonormal, lie in the
 *   null space of the other users' channels, and do not depend on its own. Power
 *   minimisation then replaces F by H⁺HF, which every user receives unchanged.
 * - `matched`: BD matched to the user's own channel. The columns are PHᴴ(HPHᴴ)^(-1/2)·W,
 *   with its own H, the projector P on that null space and a fixed W. That is continuous
 *   over frequency, and already of least power.
 * - `regularized`: regularized BD. The part of `bd` that the user receives may leave the
 *   null space, where it causes the others less interference than their noise. See
 *   leakage_power().
 * - `hybrid`: hybrid analog and digital precoding, with `bd` behind one matrix of phase
 *   shifters for the whole band.
 * - `custom`: the link's custom_precoder.
 *
 * Power control then scales each user's columns, and keeps the total. The weights are
 * finite, and their mean energy per column is at most 1, whatever the rank of H.
 *
 * It keeps what depends on the link alone, and scratch memory: use one per thread.
 */
class GSFIM_API precoder_design
{
public:
    explicit precoder_design(const link_config& config,
                             null_basis basis = null_basis::continuous);
    precoder_design(precoder_design&&) noexcept;
    precoder_design& operator=(precoder_design&&) noexcept;
    ~precoder_design();

    /*!
     * \brief Designs the precoder for one channel.
     * \param channel as link_config::channel_shape(), on any number of subcarriers
     * \param noise_power N0 at each receive antenna, on the scale of \p channel
     * \throws std::invalid_argument for another shape, a value that is not finite, or a
     * negative noise power.
     */
    precoding operator()(const matrix_stack& channel, float noise_power);

private:
    link_config d_config;
    std::unique_ptr<precoder_method> d_method;
};

//! The weights of a continuous precoder_design that is used once.
GSFIM_API matrix_stack precoder_weights(const link_config& config,
                                        const matrix_stack& channel,
                                        float noise_power = 0);

//! precoder_weights() as the paper writes it, with a singular value decomposition (SVD)
//! per user and subcarrier. The null spaces are the same; the bases within them are not,
//! and are not continuous.
GSFIM_API matrix_stack plain_precoder_weights(const link_config& config,
                                              const matrix_stack& channel,
                                              float noise_power = 0);

//! The equivalent channel from a user's virtual antennas to its receive antennas: its
//! rows of H times its columns of F.
GSFIM_API matrix_stack equivalent_channel(const link_config& config,
                                          const matrix_stack& channel,
                                          const matrix_stack& weights,
                                          int user);

//! The multi-user interference (leakage): the mean power that each of a user's antennas
//! gets from the other users' signals. A detector adds it to N0 where
//! link_config::precoder_leaks().
GSFIM_API double leakage_power(const link_config& config,
                               const matrix_stack& channel,
                               const matrix_stack& weights,
                               int user);

//! The same as link_config::transmit_energy().
GSFIM_API double transmit_energy(const link_config& config);

//! The noise power N0 for a signal-to-noise ratio (SNR).
//! \throws std::invalid_argument for NaN, or under -100 dB.
GSFIM_API float noise_power_at(const link_config& config, double snr_db);

} // namespace gr::gsfim::core

#endif
