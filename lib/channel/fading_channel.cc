// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "channel/settings_checks.h"
#include <gnuradio/gsfim/core/fading_channel.h>

namespace gr::gsfim::core {

fading_channel::fading_channel(const link_config& config,
                               const channel_settings& settings)
    : d_config(config),
      d_fading(config, settings),
      d_settings(settings),
      d_transmit_energy(config.transmit_energy())
{
    d_settings.profile = d_fading.profile();
    set_snr_db(settings.snr_db);
}

void fading_channel::set_transmit_energy(double energy)
{
    d_transmit_energy = energy;
    set_snr_db(d_snr_db);
}

float fading_channel::noise_power_at(double snr_db) const
{
    return noise_power_under(d_transmit_energy, snr_db);
}

channel_settings fading_channel::settings() const
{
    const std::lock_guard lock(d_mutex);
    channel_settings now = d_settings;
    now.snr_db = d_snr_db;
    return now;
}

void fading_channel::set_snr_db(double snr_db)
{
    d_noise_power = noise_power_at(snr_db);
    d_snr_db = snr_db;
}

void fading_channel::set_doppler_hz(double doppler_hz)
{
    channel_settings next = settings();
    next.doppler_hz = doppler_hz;
    check_channel_settings(d_config, next);
    const std::lock_guard lock(d_mutex);
    d_fading.set_doppler_hz(doppler_hz);
    d_settings.doppler_hz = doppler_hz;
}

void fading_channel::rewind_fading()
{
    const std::lock_guard lock(d_mutex);
    d_fading.rewind();
}

} // namespace gr::gsfim::core
