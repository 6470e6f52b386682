// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_PREAMBLE_MATCH_H
#define INCLUDED_GSFIM_RECEPTION_PREAMBLE_MATCH_H

#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/link_config.h>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! Where a preamble is.
struct preamble_fix {
    //! From the guess to a start for which the cyclic prefix covers the channel, with
    //! room on both sides. It may be wrong by half an FFT.
    int offset;
    double turns; //!< the integer and fractional CFO, in cycles per sample
    //! The energy of the power delay profile within one cyclic prefix, scaled to be 0 for
    //! noise and 1 for all of it.
    double quality;
};

//! Finds the integer carrier frequency offset (CFO) and the fine timing, by correlating
//! with the known preamble at each candidate CFO.
class preamble_match
{
public:
    //! The largest CFO that a receiver looks for, in subcarrier spacings.
    static constexpr int max_offset = 6;

    explicit preamble_match(const link_config& config, int most_offset = max_offset);

    /*!
     * \param samples a preamble's length of them, from the guess on
     * \param turns the guess's fractional CFO, in cycles per sample
     * \return nothing if they hold no preamble
     */
    std::optional<preamble_fix> match(const_signal_view samples, double turns);

private:
    void level_spectrum();
    //! The power delay profile, for a CFO of \p shift pairs of subcarriers.
    void find_profile(int shift, const std::vector<sample>& reference);
    //! Sums the profile over each window as long as the cyclic prefix. Returns the best
    //! one.
    int sum_windows();
    int centred_window();

    //! For up to a period on either side.
    int wrapped(int index) const
    {
        return index < 0           ? index + d_period
               : index >= d_period ? index - d_period
                                   : index;
    }

    int d_period;
    int d_prefix;
    int d_max_shift;     // in pairs of subcarriers
    float d_tallest_bin; // over the mean of all bins
    antenna_fft d_fft;
    std::vector<sample> d_reference; // the conjugate of each bin of one period
    std::vector<sample> d_tapered;
    signal_buffer d_means;
    signal_buffer d_period_samples;
    signal_buffer d_folded;
    signal_buffer d_spectrum;
    signal_buffer d_product;
    signal_buffer d_response;
    std::vector<float> d_profile;
    std::vector<double> d_windows;
};

} // namespace gr::gsfim::core

#endif
