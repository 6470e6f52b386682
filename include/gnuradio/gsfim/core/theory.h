// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_THEORY_H
#define INCLUDED_GSFIM_CORE_THEORY_H

#include <gnuradio/gsfim/channel_settings.h>
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! A value that is exact, or a Monte Carlo estimate.
struct estimate {
    double value = 0;
    double error = 0; //!< its standard error; 0 if nothing was sampled
};

//! The most bits per subblock for which all codewords are enumerated.
constexpr int max_listed_bits = 16;

/*!
 * \brief The union bound on the bit error rate (BER) of maximum-likelihood (ML)
 * detection, at each signal-to-noise ratio (SNR).
 *
 * The fading is Rayleigh, and independent for each subcarrier and pair of antennas. Each
 * pairwise error probability is exact, by Craig's formula. Up to 11 bits a subblock every
 * pair of codewords is summed; beyond that the transmitted codeword is sampled. The bound
 * is tight at high SNR, and may exceed 1 at low SNR.
 *
 * \throws std::invalid_argument beyond #max_listed_bits, or if the link and the channel
 * do not give such fading.
 */
GSFIM_API std::vector<estimate> union_bound(const link_config& config,
                                            const channel_settings& channel,
                                            const std::vector<double>& snrs_db);

//! What one user's subblock can carry, in bits, with perfect channel state information
//! (CSI) at the receiver.
struct achievable_rates {
    estimate capacity; //!< with a Gaussian input of equal power on all virtual antennas
    estimate joint;    //!< the mutual information of the codewords: coded modulation
    //! The sum of each bit's mutual information: bit-interleaved coded modulation (BICM)
    //! without iterations.
    estimate bitwise;
};

//! \throws std::invalid_argument unless measure_rates() can sum over this link's
//! codewords.
GSFIM_API void require_summable(const link_config& config);

/*!
 * \brief The achievable rates at each SNR, averaged over the users and the fading.
 *
 * It draws at least \p subblocks subblocks through the link's precoder and any channel,
 * or with 0 as many as take a few seconds. Multi-user interference counts as Gaussian
 * noise. With \p is_capacity_only the codewords are left out, so it takes any link.
 *
 * \throws std::invalid_argument
 */
GSFIM_API std::vector<achievable_rates> measure_rates(const link_config& config,
                                                      const channel_settings& channel,
                                                      const std::vector<double>& snrs_db,
                                                      uint64_t subblocks = 0,
                                                      bool is_capacity_only = false);

} // namespace gr::gsfim::core

#endif
