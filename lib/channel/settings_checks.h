// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_SETTINGS_CHECKS_H
#define INCLUDED_GSFIM_CHANNEL_SETTINGS_CHECKS_H

#include <gnuradio/gsfim/channel_settings.h>
#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

//! \throws std::invalid_argument for a number that is out of range on this link.
void check_channel_settings(const link_config& config, const channel_settings& settings);

bool is_correlated(const channel_settings& settings);

//! \throws std::invalid_argument for an RF impairment, which needs a synchronizer.
void require_faultless_radios(const channel_settings& settings);

//! For a channel that is drawn anew for each OFDM symbol. \throws std::invalid_argument
void require_memoryless(const link_config& config, const channel_settings& settings);

} // namespace gr::gsfim::core

#endif
