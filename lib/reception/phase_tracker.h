// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_PHASE_TRACKER_H
#define INCLUDED_GSFIM_RECEPTION_PHASE_TRACKER_H

#include "framing/training.h"
#include <vector>

namespace gr::gsfim::core {

//! What a frame's tracking pilots showed.
struct tracked_offsets {
    double turns_per_symbol; //!< the residual CFO, in cycles per OFDM symbol
    double clock_offset;     //!< relative; positive if the receiver's clock is fast
    bool held_to_the_end;    //!< the last symbol's pilots correlate with the others'
};

/*!
 * \brief Pilot-aided tracking of the residual carrier frequency offset (CFO), the
 * sampling clock offset and the common phase error through a frame's body.
 *
 * A CFO rotates the pilots at both band edges alike, and a sampling clock offset rotates
 * them in opposite directions. Both rates are fitted over the whole body by weighted
 * least squares, so pilots in a notch or under a spur count for little, and the preamble
 * then takes their place. Each symbol's common phase error is corrected as far as it
 * stands out of the noise.
 */
class phase_tracker
{
public:
    phase_tracker(const link_config& config, const frame_layout& layout);

    //! Takes symbols on the body's subcarriers, and writes their data subcarriers.
    //! \p preamble_variance is the variance of the CFO that is left after the preamble's
    //! correction, in (cycles per OFDM symbol)².
    tracked_offsets
    correct(const_signal_view body, double preamble_variance, signal_view data);

private:
    //! Phase slopes, in cycles per OFDM symbol.
    struct rates {
        double at_dc = 0;
        double slope = 0; //!< per subcarrier
        double at(double frequency) const { return at_dc + slope * frequency; }
    };

    static void whiten(signal_view pilots);
    rates fit_rates(const_signal_view pilots, double preamble_variance) const;

    //! Estimates each symbol's common phase error. Returns the squared correlation of the
    //! last symbol's pilots with the mean pilots.
    double find_common_phases(signal_view pilots);
    void turn_back(const_signal_view body, signal_view data, rates fitted);

    link_config d_config;
    std::vector<int> d_frequencies;
    tracking_pilots d_known;
    std::vector<sample> d_pilots; // [symbol][pilot and antenna]
    std::vector<sample> d_means;
    std::vector<double> d_common_turns;
    signal_buffer d_steps; // each data subcarrier's phase step per symbol, per antenna
    signal_buffer d_turns;
};

} // namespace gr::gsfim::core

#endif
