// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_DELAY_PROFILE_H
#define INCLUDED_GSFIM_CHANNEL_DELAY_PROFILE_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

//! The paths of a tapped delay line, earliest first.
struct delay_profile {
    std::string name;
    std::vector<double> delays_ns;
    std::vector<double> powers_db;
};

const std::vector<delay_profile>& standard_profiles();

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
