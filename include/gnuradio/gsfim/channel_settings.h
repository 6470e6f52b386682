// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_SETTINGS_H
#define INCLUDED_GSFIM_CHANNEL_SETTINGS_H

#include <gnuradio/gsfim/core/fields.h>
#include <gnuradio/gsfim/core/matrix_stack.h>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim {

//! A number for each user. One alone holds for all of them, and none means 0.
using per_user = std::vector<double>;

//! That user's number among \p values.
inline double of_user(const per_user& values, int user)
{
    return values.empty() ? 0 : values[values.size() > 1 ? user : 0];
}

//! What a user chooses about a simulated channel. In Python, each GSFIM_FIELD is a
//! keyword.
struct channel_settings {
    //! One of core::fading::profile_names(). #path_delays_ns and #snapshots replace it.
    std::string profile = "etu";
    //! The signal-to-noise ratio (SNR): the mean energy transmitted per user and data
    //! subcarrier, over the noise power N0. It may be infinite.
    double snr_db = 30;
    uint64_t seed = 1; //!< of the fading and the noise

    //! The maximum Doppler shift; 0 gives a static channel. If it is empty, each frame
    //! fades independently (block fading).
    GSFIM_FIELD(std::optional<double>, doppler_hz){};
    GSFIM_FIELD(per_user, path_loss_db){}; //!< lowers that user's SNR

    //! \name RF impairments of the users' radios, which need a synchronizer
    //! @{
    GSFIM_FIELD(per_user, delay){}; //!< in samples; may be fractional
    //! The carrier frequency offset (CFO). A positive one shifts the received signal up.
    GSFIM_FIELD(per_user, cfo_hz){};
    //! The sampling clock offset: how much faster the user samples than the base station.
    GSFIM_FIELD(per_user, clock_ppm){};
    //! As a fraction of the received root-mean-square (RMS) amplitude without path loss.
    GSFIM_FIELD(per_user, dc_offset){};
    //! @}

    //! \name The multipath profile and the antenna correlation
    //! @{

    //! The RMS delay spread to which the delays are scaled: 300 for `tdl-a`, `tdl-b` and
    //! `tdl-c`, 100 for `few-path`, and otherwise the profile's own.
    GSFIM_FIELD(std::optional<double>, delay_spread_ns){};

    GSFIM_FIELD(std::vector<double>, path_delays_ns){}; //!< a profile of the user's own
    //! One for each delay, or none for equal ones.
    GSFIM_FIELD(std::vector<double>, path_powers_db){};
    GSFIM_FIELD(std::optional<int>, paths){}; //!< of `few-path`; 6 if left empty

    //! The Rician K-factor: the line-of-sight path's power over that of all other paths.
    GSFIM_FIELD(std::optional<double>, k_factor_db){};

    //! The correlation of neighbouring transmit antennas. It falls exponentially with the
    //! distance between two antennas.
    GSFIM_FIELD(double, tx_correlation) = 0;
    GSFIM_FIELD(double, rx_correlation) = 0; //!< likewise, among each user's antennas
    //! @}

    //! Measured channels, on any number of subcarriers and at any gain. Each is
    //! `[subcarrier][receive antenna][transmit antenna]`, with all users' antennas.
    std::shared_ptr<const std::vector<core::matrix_stack>> snapshots{};

    //! Degrades the otherwise perfect channel state information (CSI) at the transmitter:
    //! the power of a white error in the precoder's CSI, relative to the channel's. The
    //! users keep perfect CSI.
    GSFIM_FIELD(std::optional<double>, csi_error_db){};

    //! \name How #snapshots are played
    //! @{

    //! What is scaled to unit mean power: the whole `file`, as if left empty, or each
    //! `snapshot`, for a card whose gain changes with each packet.
    GSFIM_FIELD(std::optional<std::string>, channel_scaling){};

    //! Of their subcarriers. The link then takes the middle of their band. If left empty,
    //! their band is stretched or squeezed to the link's.
    GSFIM_FIELD(std::optional<double>, channel_spacing_hz){};
    //! @}
};

} // namespace gr::gsfim

#endif
