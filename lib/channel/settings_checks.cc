// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/settings_checks.h"
#include "base/checks.h"
#include <algorithm>
#include <cstdint>

namespace gr::gsfim::core {

void check_channel_settings(const link_config& config, const channel_settings& settings)
{
    const auto check =
        [&](const char* what, const per_user& values, double lowest, double highest) {
            if (values.size() > 1 && int(values.size()) != config.users()) {
                refuse("{} takes one value for all users, or one for each of the {}; "
                       "got {}.",
                       what,
                       config.users(),
                       values.size());
            }
            for (const double value : values) {
                require_range(what, value, lowest, highest);
            }
        };
    const double nyquist = config.sample_rate() / 2;
    check("the path loss in dB", settings.path_loss_db, -100, 200);
    check("the delay in samples", settings.delay, 0, 100'000);
    check("the carrier frequency offset in Hz", settings.cfo_hz, -nyquist, nyquist);
    check("the clock offset in ppm", settings.clock_ppm, -1000, 1000);
    check("the DC offset", settings.dc_offset, -100, 100);
    // The fading is held for an OFDM symbol, which must be short against the coherence
    // time.
    require_range("the Doppler shift in Hz, at most a tenth of the subcarrier spacing,",
                  settings.doppler_hz.value_or(0),
                  0,
                  config.subcarrier_spacing() / 10);
    require_range("the Rician factor in dB", settings.k_factor_db.value_or(0), -100, 100);
    require_range("the transmit antennas' correlation", settings.tx_correlation, 0, 1);
    require_range("the receive antennas' correlation", settings.rx_correlation, 0, 1);
    require_range("the precoder's channel error in dB",
                  settings.csi_error_db.value_or(0),
                  -200,
                  40);

    if (settings.snapshots && (settings.doppler_hz > 0 || settings.delay_spread_ns ||
                               !settings.path_delays_ns.empty() || settings.paths ||
                               settings.k_factor_db || is_correlated(settings))) {
        refuse("measured channels are used as they are. Leave out the Doppler shift, the "
               "paths' settings, the Rician factor and the correlations.");
    }
    if (!settings.snapshots &&
        (settings.channel_scaling || settings.channel_spacing_hz)) {
        refuse("a channel's scaling and spacing are those of measured channels. Give a "
               "file in the profile's place, or leave them out.");
    }
    require_range("the measured channels' subcarrier spacing in Hz",
                  settings.channel_spacing_hz.value_or(1),
                  1e-3,
                  1e12);
}

bool is_correlated(const channel_settings& settings)
{
    return settings.tx_correlation != 0 || settings.rx_correlation != 0;
}

void require_memoryless(const link_config& config, const channel_settings& settings)
{
    if (settings.doppler_hz) {
        refuse("the rayleigh channel is drawn anew for each OFDM symbol, so it takes no "
               "Doppler shift. Use iid, or a channel with paths such as etu.");
    }
    // A receiver holds a whole frame's channels, and may hold them as dense subblocks.
    constexpr int64_t max_values = int64_t{ 1 } << 24;
    const int widest = std::max(config.rx_antennas(), config.virtual_antennas());
    const int64_t values =
        int64_t{ config.data_subcarriers() } * config.symbols_per_frame() * widest *
        std::max(config.users() * config.tx_antennas(), config.codebook().entries());
    if (values > max_values) {
        refuse("on the rayleigh channel a frame of this link takes {} values, and the "
               "limit is {}. Use fewer symbols per frame, or the iid channel.",
               values,
               max_values);
    }
}

void require_faultless_radios(const channel_settings& settings)
{
    for (const per_user& fault :
         { settings.delay, settings.cfo_hz, settings.clock_ppm, settings.dc_offset }) {
        if (std::any_of(fault.begin(), fault.end(), [](double x) { return x != 0; })) {
            refuse("perfect CSI assumes no RF impairments: no delay, carrier frequency "
                   "offset, clock offset or DC offset. Leave them out, or estimate the "
                   "channel (--csi "
                   "estimated, or the base_station and user_terminal blocks).");
        }
    }
}

} // namespace gr::gsfim::core
