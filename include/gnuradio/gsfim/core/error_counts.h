// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_ERROR_COUNTS_H
#define INCLUDED_GSFIM_CORE_ERROR_COUNTS_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/views.h>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! What a simulation has counted, summed over all users.
struct GSFIM_API error_counts {
    uint64_t subblocks = 0;
    uint64_t subblock_errors = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
    uint64_t budget_hits = 0; //!< searches that stopped at the node budget

    uint64_t packets = 0;       //!< each is one user's whole frame
    uint64_t packet_errors = 0; //!< after decoding; all other errors are before it

    //! The packets that a synchronizer did not find. All their subblocks count as wrong,
    //! and half of their bits.
    uint64_t missed_frames = 0;

    uint64_t index_bits = 0; //!< those that choose active antennas and subcarriers
    uint64_t index_bit_errors = 0;

    /*!
     * \name For confidence intervals
     * Errors come in bursts, but clusters are independent of each other. A cluster is one
     * realisation of the fading: a frame, or on `iid` one subblock's subcarriers through
     * a frame. These are the sums of the squares of each cluster's errors. For packets,
     * every frame is a cluster.
     * @{
     */
    uint64_t clusters = 0;
    uint64_t subblock_error_squares = 0;
    uint64_t bit_error_squares = 0;
    uint64_t index_bit_error_squares = 0;
    uint64_t symbol_bit_error_squares = 0;
    uint64_t packet_error_squares = 0;
    //! @}

    uint64_t delivered_bytes = 0; //!< in the packets that arrived intact

    //! \name The packets' information bits, after decoding
    //! Every frame is a cluster. Without a code these count the detector's decisions.
    //! @{
    uint64_t decoded_bits = 0;
    uint64_t decoded_bit_errors = 0;
    uint64_t decoded_bit_error_squares = 0;
    //! @}

    //! Each member, with its name.
    static const std::vector<std::pair<const char*, uint64_t error_counts::*>>& fields();

    error_counts& operator+=(const error_counts& other);

    //! Counts whole subblocks of \p width bits, one to a byte, and their errors.
    void compare(span<const uint8_t> sent, span<const uint8_t> detected, size_t width);
};

/*!
 * \brief The 95% confidence interval of an error rate whose errors come in bursts.
 *
 * The errors are modelled as a Poisson number of bursts of equal size, which follows from
 * the variance between clusters. The number of bursts then gets the exact Poisson
 * interval.
 *
 * \param trials in all
 * \param errors among them
 * \param clusters independent groups of trials; one alone gives the interval from 0 to 1
 * \param squares the sum of the squares of each cluster's errors
 * \param least_burst the smallest burst size to assume, which is all that is known of it
 * when there is no error. The upper end is then a one-sided bound.
 */
GSFIM_API std::pair<double, double> error_interval(double trials,
                                                   double errors,
                                                   double clusters,
                                                   double squares,
                                                   double least_burst = 1);

} // namespace gr::gsfim::core

#endif
