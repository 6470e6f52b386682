// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/settings_checks.h"
#include "config/checks.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/simulated_channel.h>

namespace gr::gsfim {
namespace {

//! About what the buffers between a precoder and a demapper hold.
constexpr int symbols_in_flight = 160;
constexpr size_t max_cached_values = size_t{ 1 } << 23;

ideal_knowledge learn(const link_config& config, const core::matrix_stack& channel)
{
    ideal_knowledge knowledge{ core::precoder_weights(config, channel), {} };
    for (int user = 0; user < config.users(); ++user) {
        knowledge.equivalent.push_back(
            core::equivalent_channel(config, channel, knowledge.weights, user));
    }
    return knowledge;
}

} // namespace

simulated_channel::sptr simulated_channel::make(const link_config& config,
                                                const channel_settings& settings)
{
    return std::make_shared<simulated_channel>(config, settings);
}

simulated_channel::simulated_channel(const link_config& config,
                                     const channel_settings& settings)
    : d_config(config), d_fading(config, settings), d_settings(settings)
{
    d_settings.profile = d_fading.profile();
    set_snr_db(settings.snr_db);
}

channel_settings simulated_channel::settings() const
{
    channel_settings now = d_settings;
    now.snr_db = d_snr_db;
    return now;
}

void simulated_channel::set_snr_db(double snr_db)
{
    d_noise_power = core::noise_power_at(d_config, snr_db);
    d_snr_db = snr_db;
}


std::shared_ptr<const ideal_knowledge> simulated_channel::knowledge(uint64_t frame) const
{
    {
        const std::lock_guard lock(d_mutex);
        for (const auto& [number, known] : d_recent) {
            if (number == frame) {
                return known;
            }
        }
    }
    // Unlocked, so that the demappers can read while the precoder works ahead.
    auto known = std::make_shared<const ideal_knowledge>(
        learn(d_config, d_fading.response(frame)));

    const std::lock_guard lock(d_mutex);
    d_recent.emplace_back(frame, known);
    const size_t in_flight = 2 + symbols_in_flight / d_config.symbols_per_frame();
    if (d_recent.size() >
        std::min(
            in_flight,
            std::max<size_t>(2, max_cached_values / d_config.weights_shape().size()))) {
        d_recent.pop_front();
    }
    return known;
}

void simulated_channel::require_config(const link_config& config) const
{
    if (!(config == d_config)) {
        core::refuse(
            "the simulated channel was made for another link configuration. Give "
            "the channel and the blocks the same one.");
    }
    core::require_faultless_radios(d_settings);
}

} // namespace gr::gsfim
