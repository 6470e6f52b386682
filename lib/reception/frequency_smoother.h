// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_FREQUENCY_SMOOTHER_H
#define INCLUDED_GSFIM_RECEPTION_FREQUENCY_SMOOTHER_H

#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <complex>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Smooths a least-squares channel estimate with a Wiener (LMMSE) filter across
 * subcarriers, which learns its prior from that estimate.
 *
 * A precoded channel has an impulse response longer than the cyclic prefix, by an amount
 * that depends on the fading, so no fixed delay window suits it. The power delay profile
 * is taken from the noisy estimate itself, averaged over its antenna pairs, wherever it
 * stands above the noise.
 */
class frequency_smoother
{
public:
    //! \p positions are ascending whole numbers, with at most one missing among them.
    frequency_smoother(const std::vector<int>& positions, int pairs);

    /*!
     * \param estimate an item for each position, across the antenna pairs
     * \param variance of its errors
     * \return the share of that variance which is left
     */
    float smooth(signal_view estimate, float variance);

private:
    using complex = std::complex<double>;

    double learn_correlation(double variance);
    void invert_correlation();
    void fill_hole();
    int window_around(int first, int count) const;

    int d_span;
    int d_hole; // the index of the missing position, or -1
    int d_taps;
    int d_delays;
    antenna_fft d_fft;
    std::vector<float> d_taper;

    matrix_stack d_noisy;
    signal_buffer d_smoothed;
    signal_buffer d_responses;
    std::vector<float> d_profile;
    signal_buffer d_prior;
    signal_buffer d_lags;
    std::vector<complex> d_correlation;
    std::vector<complex> d_inverse; // row-major
    signal_buffer d_filters;
};

} // namespace gr::gsfim::core

#endif
