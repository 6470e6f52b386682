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
    //! From the guess to a start for which the prefix covers the channel, with room on
    //! both sides. It may be wrong by half an FFT.
    int offset;
    double turns; //!< the whole carrier offset, per sample
    //! How much of the energy lies within a prefix: 0 for what chance gives, 1 for all.
    double quality;
};

//! Compares a guess with the known preamble, at each whole carrier offset.
class preamble_match
{
public:
    //! The largest carrier offset that a receiver looks for, in subcarrier spacings.
    static constexpr int max_offset = 6;

    explicit preamble_match(const link_config& config, int most_offset = max_offset);

    /*!
     * \param samples a preamble's length of them, from the guess on
     * \param turns the guess's carrier offset
     * \return nothing if they hold no preamble
     */
    std::optional<preamble_fix> match(const_signal_view samples, double turns);

private:
    void level_spectrum();
    //! The delay profile at a shift of so many pairs of subcarriers.
    void find_profile(int shift, const std::vector<sample>& reference);
    //! Sums the profile over each window as long as the prefix. Returns the best one.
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
