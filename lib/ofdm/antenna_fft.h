// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_OFDM_ANTENNA_FFT_H
#define INCLUDED_GSFIM_OFDM_ANTENNA_FFT_H

#include <gnuradio/fft/fft.h>
#include <gnuradio/gsfim/core/views.h>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief A unitary FFT of each antenna of a signal.
 *
 * Item i of a spectrum is bin `bins[i]`, and the bins that are not listed are zero. A
 * signal shorter than the FFT is the start of one whose rest is zero, or not wanted.
 */
class antenna_fft
{
public:
    //! \p bins may be negative, for the frequencies below DC.
    antenna_fft(int size, std::vector<int> bins);
    explicit antenna_fft(int size) : antenna_fft(size, all_bins(size)) {}

    static std::vector<int> all_bins(int size);

    void forward(const_signal_view samples, signal_view spectrum);
    void inverse(const_signal_view spectrum, signal_view samples);

private:
    std::vector<int> d_bins;
    float d_scale;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
};

} // namespace gr::gsfim::core

#endif
