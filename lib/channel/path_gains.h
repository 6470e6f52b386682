// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_PATH_GAINS_H
#define INCLUDED_GSFIM_CHANNEL_PATH_GAINS_H

#include "channel/delay_profile.h"
#include <gnuradio/gsfim/core/fading.h>
#include <memory>
#include <optional>

namespace gr::gsfim::core {

//! What each path of a channel carries between the antennas. Any thread may draw.
class path_gains
{
public:
    virtual ~path_gains() = default;

    //! Writes over zeros a matrix for each path, or for each subcarrier of `iid`.
    virtual void draw(fading_instant when, matrix_stack& gains) const = 0;

    //! \throws std::invalid_argument if these gains cannot have a Doppler shift.
    virtual void require_motion() const {}

    virtual std::optional<measured_fit> fit() const { return {}; }
};

//! Gains of unit mean power. \p profile has no paths for `iid`.
std::unique_ptr<path_gains> make_random_gains(const link_config& config,
                                              const channel_settings& settings,
                                              const delay_profile& profile);

//! Those of `awgn`: receive antenna r hears transmit antenna r modulo their number.
//! \throws std::invalid_argument
std::unique_ptr<path_gains> make_fixed_gains(const link_config& config,
                                             const channel_settings& settings);

//! How many paths a measured channel is given: one at each whole delay from 0.
int measured_taps(const link_config& config);

//! Draw n is snapshot n, modulo their number, fitted to those paths.
//! \throws std::invalid_argument
std::unique_ptr<path_gains> make_measured_gains(const link_config& config,
                                                const channel_settings& settings);

} // namespace gr::gsfim::core

#endif
