// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_DELAY_PROFILE_H
#define INCLUDED_GSFIM_CHANNEL_DELAY_PROFILE_H

#include <gnuradio/gsfim/channel_settings.h>
#include <gnuradio/gsfim/link_config.h>
#include <complex>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim::core {

//! How often the gains are drawn anew, unless a Doppler shift moves them.
enum class fading_pace { by_frame, by_symbol, never };

//! The paths of a tapped delay line. The first is at 0, and the last is the latest.
struct delay_profile {
    std::string name;
    std::vector<double> delays_ns;
    std::vector<double> powers_db;
    std::optional<double> usual_spread_ns{}; //!< to which relative delays are scaled
    fading_pace fades = fading_pace::by_frame;

    //! Each path's fraction of the total power.
    std::vector<double> shares() const;
    double rms_spread() const;
};

const std::vector<delay_profile>& standard_profiles();
std::vector<std::string> profile_names();

//! With its delays scaled. `iid` and `rayleigh` have no paths. \throws
//! std::invalid_argument
delay_profile profile_of(const channel_settings& settings);

/*!
 * \brief One FIR filter per path, all equally long and within the cyclic prefix.
 *
 * Together they have unit mean power on the data subcarriers. All paths arrive a few
 * samples late, which leaves room for the precursors of the fractional delays.
 *
 * \throws std::invalid_argument if the prefix is too short.
 */
std::vector<std::vector<double>> path_filters(const link_config& config,
                                              const delay_profile& profile);

//! A filter's response at a frequency in cycles per sample.
std::complex<double> filter_response(const std::vector<double>& taps, double frequency);

} // namespace gr::gsfim::core

#endif
