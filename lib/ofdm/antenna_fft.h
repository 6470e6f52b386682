// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_OFDM_ANTENNA_FFT_H
#define INCLUDED_GSFIM_OFDM_ANTENNA_FFT_H

#include <gnuradio/fft/fft.h>
#include <gnuradio/gsfim/core/views.h>
#include <functional>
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
    //! Each transform also multiplies by \p gain.
    antenna_fft(int size, const std::vector<int>& bins, float gain = 1);
    explicit antenna_fft(int size) : antenna_fft(size, all_bins(size)) {}

    static std::vector<int> all_bins(int size);

    //! Changes one antenna's samples just before they are transformed, while they are in
    //! the cache. It must also scale them: the transform then does not.
    using preparation = std::function<void(int antenna, span<sample> samples)>;

    void forward(const_signal_view samples,
                 signal_view spectrum,
                 const preparation& prepare = {});
    void inverse(const_signal_view spectrum, signal_view samples);

private:
    //! Neighbouring items that are neighbouring bins.
    struct run {
        size_t item;
        size_t bin;
        size_t length;
    };

    std::vector<run> d_runs;
    std::vector<sample> d_waiting; // the inverse transforms of a few antennas
    float d_scale;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
};

} // namespace gr::gsfim::core

#endif
