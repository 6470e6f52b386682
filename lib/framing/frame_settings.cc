// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "framing/frame_encoder.h"
#include "framing/frame_layout.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <algorithm>

namespace gr::gsfim {

void frame_settings::require_valid(const link_config& config) const
{
    for (const size_t count : { codes.size(), std::max<size_t>(orders.size(), 1) }) {
        if (count != 1 && int(count) != config.users()) {
            core::refuse(
                "give one code or order for all users, or one for each of the {}; "
                "got {}.",
                config.users(),
                count);
        }
    }
    for (const auto& code : codes) {
        if (!code || !code->can_encode()) {
            core::refuse("a base station's code needs an encoder.");
        }
    }
    core::require_range("the back-off in dB", backoff_db, 0, 100);
    core::require_range("the sounding interval in seconds", sounding_interval, 0, 3600);
    core::require_range(
        "the reports' largest age in seconds", max_report_age, 1e-6, 3600);
    core::require_range("the patience in seconds", patience, 0, INFINITY);
    core::require_range("the start time in seconds", start_time, 0, 1e10);
    core::require_range("the gap between bursts in seconds", burst_gap, 0, 1);

    core::require_range("the bursts' padding in seconds", burst_padding, 0, 0.01);
    core::require_range("the window in samples, which the prefix limits,",
                        window,
                        0,
                        config.prefix_length());
    if (continuous && (burst_gap > 0 || burst_padding > 0)) {
        core::refuse(
            "a continuous stream has no bursts. Leave out their gap and padding.");
    }

    const core::frame_layout layout(config);
    const core::frame_encoder encoder(config, *this);
    if (adapt) {
        core::mcs_table(config);
    }
}

double frame_settings::longest_frame(const link_config& config) const
{
    const core::frame_layout layout(config);
    const int symbols =
        core::padding_for(config, *this).around(layout.symbols(layout.longest()));
    return symbols * double(config.samples_per_symbol()) / config.sample_rate() +
           burst_gap;
}

int frame_settings::usual_window(const link_config& config)
{
    return 3 * config.prefix_length() / 8;
}

float frame_settings::dac_gain(const link_config& config) const
{
    const double with_tracking =
        1 + 2.0 * core::frame_layout::tracking_per_side / config.data_subcarriers();
    const double power =
        with_tracking * core::sample_power(config) / config.tx_antennas();
    return float(std::pow(10, -backoff_db / 20) / std::sqrt(power));
}

} // namespace gr::gsfim
