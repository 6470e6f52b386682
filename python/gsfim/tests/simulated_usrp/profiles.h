// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_PROFILES_H
#define INCLUDED_GSFIM_SIMULATED_USRP_PROFILES_H

#include <uhd/types/device_addr.hpp>
#include <uhd/types/ranges.hpp>
#include <string>
#include <vector>

namespace gr::gsfim::simulated_usrp {

using names = std::vector<std::string>;

//! The transport between the host and the radio.
struct host_link {
    std::string name;
    double bytes_per_second;
    size_t packet_samples;
    double socket_bytes; //!< the receive buffer that UHD asks for, on each channel
};

//! The facts of one direction: transmit or receive.
struct side {
    names frontend_names; //!< for each channel, or one for all
    names antennas;
    std::string antenna; //!< the default
    std::string gain_name;
    uhd::meta_range_t gains;
    double least_gain_dbm = 0; //!< of a full-scale tone at the port, at the least gain
    double most_gain_dbm = 0;
    int bits = 0;
    int delay = 0;            //!< of the filters, in samples
    double corner = 0;        //!< the analogue filter's, over half the set bandwidth
    double image_dbc = 0;     //!< from IQ imbalance
    double leakage_dbfs = 0;  //!< the tone at the LO's frequency
    double own_buffer = 0;    //!< samples that the radio holds for each channel
    double shared_buffer = 0; //!< samples that it holds for all of them together

    double full_scale_dbm(double gain) const;
};

//! One kind of radio. profiles.cc gives each figure's source.
struct profile {
    std::string mboard;
    std::string subdevs; //!< if empty, the argument `channels` says how many there are
    int channels_per_synthesizer = 0;
    std::vector<host_link> links; //!< the first is the default
    double host_frames = 0;       //!< packets that the host holds in each direction

    //! Its master clock follows the rate, and is halved for two channels. It refuses
    //! 2 + 1 channels, loses a packet after an underflow, and takes `underflow_policy`.
    bool is_b200_series = false;
    //! It takes a burst as one packet, and obeys a stream command that is late.
    bool is_lenient = false;

    uhd::meta_range_t master_clocks;
    double master_clock = 0;
    int most_cic = 0;     //!< a rate is the master clock over 1 to this many ...
    int halfbands = 0;    //!< ... and halved up to so many times
    double dsp_reach = 0; //!< of digital tuning, as a share of the master clock
    double reference_ppm = 0;

    uhd::meta_range_t frequencies;
    uhd::meta_range_t bandwidths;
    side tx;
    side rx;

    double ramp_seconds = 0;
    double restart_seconds = 0;      //!< after an overflow
    double lone_restart_seconds = 0; //!< likewise, of a stream with one channel
    double noise_figure_db = 0;
    double noise_floor_dbfs = 0; //!< in 1 Hz, at any gain
    double phase_noise_deg = 0;  //!< RMS, of each synthesizer
    double phase_wander_deg = 0; //!< likewise, over seconds

    //! \name Defaults of the arguments of these names
    //! @{
    std::string channel;
    double loss = 0;
    double snr = 0;
    //! @}
};

//! The one that the argument `profile` names. \throws uhd::value_error
profile profile_of(const uhd::device_addr_t& args);

//! The one that the argument `link` names. \throws uhd::value_error
host_link link_of(const profile& kind, const uhd::device_addr_t& args);

} // namespace gr::gsfim::simulated_usrp

#endif
