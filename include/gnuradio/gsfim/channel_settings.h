// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_SETTINGS_H
#define INCLUDED_GSFIM_CHANNEL_SETTINGS_H

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim {

//! A number for each user. One alone holds for all of them, and none means 0.
using per_user = std::vector<double>;

inline double of_user(const per_user& values, int user)
{
    return values.empty() ? 0 : values[values.size() > 1 ? user : 0];
}

//! What a user chooses about a simulated channel.
struct channel_settings {
    std::string profile = "etu"; //!< one of core::fading::profile_names()
    double snr_db = 30;          //!< core::transmit_energy() over N0; may be infinite
    uint64_t seed = 1;           //!< of the fading and the noise

    //! The largest Doppler shift; 0 holds the fading still. Without one, each frame fades
    //! on its own.
    std::optional<double> doppler_hz{};
    per_user path_loss_db{}; //!< lowers that user's SNR

    //! \name Faults of the users' radios, which only a synchronizer can follow
    //! @{
    per_user delay{};     //!< in samples, whole or not
    per_user cfo_hz{};    //!< how far the signal seems shifted up
    per_user clock_ppm{}; //!< how much faster the user samples than the base station
    per_user dc_offset{}; //!< as a share of the RMS amplitude without path loss
    //! @}
};

} // namespace gr::gsfim

#endif
