// SPDX-License-Identifier: GPL-3.0-or-later
// Perfect CSI: the precoder and the equivalent channels of each frame of a fading
// channel.

#include "base/checks.h"
#include "channel/settings_checks.h"
#include "precoding/power.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <algorithm>
#include <cmath>

namespace gr::gsfim {
namespace {

//! About how many OFDM symbols the buffers between a precoder and a demapper hold.
constexpr int symbols_in_flight = 160;
constexpr size_t max_cached_values = size_t{ 1 } << 23;

} // namespace

simulated_channel::sptr simulated_channel::make(const link_config& config,
                                                const channel_settings& settings)
{
    return std::make_shared<simulated_channel>(config, settings);
}

simulated_channel::simulated_channel(const link_config& config,
                                     const channel_settings& settings)
    : fading_channel(config, settings), d_csi_error_db(settings.csi_error_db)
{
    set_transmit_energy(measure_transmit_energy(settings));
}

double simulated_channel::measure_transmit_energy(const channel_settings& settings) const
{
    const double in_theory = config().transmit_energy();
    const double unsaved = config().stream_energy();
    const bool are_antennas_related = settings.snapshots || settings.k_factor_db ||
                                      core::is_correlated(settings) ||
                                      fading().profile() == "few-path";
    if (!are_antennas_related || in_theory > unsaved * (1 - 1e-9)) {
        return in_theory;
    }
    const size_t span = settings.snapshots ? settings.snapshots->size() : 64;
    const size_t draws = std::min<size_t>(span, 64);
    core::precoder_design design(config(), core::null_basis::any);
    double sum = 0;
    for (size_t i = 0; i < draws; ++i) {
        sum += core::total_energy(
            design(fading().response(fading().in_draw(i * span / draws, 0)), 0).weights);
    }
    const double columns =
        double(draws) * config().data_subcarriers() * config().weights_shape().columns;
    return sum > 0 ? unsaved * sum / columns : in_theory;
}

core::matrix_stack simulated_channel::with_error(uint64_t frame,
                                                 core::matrix_stack response) const
{
    const core::span<core::sample> values = response.view().values();
    std::vector<core::sample> errors(values.size());
    core::random_draw(seed(), core::random_purpose::csi_error, frame)
        .add_gaussian(float(std::pow(10, *d_csi_error_db / 10)), errors);
    const per_user path_loss_db = settings().path_loss_db;
    std::vector<float> gains(config().users());
    for (int user = 0; user < config().users(); ++user) {
        gains[user] = float(std::pow(10, -of_user(path_loss_db, user) / 20));
    }
    for (size_t i = 0; i < values.size(); ++i) {
        values[i] += gains[i / config().rx_antennas() % gains.size()] * errors[i];
    }
    return response;
}

ideal_knowledge simulated_channel::learn(uint64_t frame,
                                         const core::matrix_stack& response,
                                         float noise_power,
                                         core::precoder_design& design) const
{
    const bool has_error = d_csi_error_db.has_value();
    core::precoding chosen = has_error ? design(with_error(frame, response), noise_power)
                                       : design(response, noise_power);
    ideal_knowledge known{
        std::move(chosen.weights), {}, {}, std::move(chosen.deficient_users)
    };
    for (int user = 0; user < config().users(); ++user) {
        known.equivalent.push_back(
            core::equivalent_channel(config(), response, known.weights, user));
        known.leakage_power.push_back(
            has_error || config().precoder_leaks()
                ? float(core::leakage_power(config(), response, known.weights, user))
                : 0);
    }
    return known;
}

void simulated_channel::rewind()
{
    rewind_fading();
    const std::lock_guard lock(d_cache_mutex);
    d_recent.clear();
}

std::shared_ptr<const ideal_knowledge> simulated_channel::knowledge(uint64_t frame) const
{
    {
        const std::lock_guard lock(d_cache_mutex);
        for (const auto& [number, known] : d_recent) {
            if (number == frame) {
                return known;
            }
        }
    }
    // Unlocked, so that the demappers can read while the precoder works ahead.
    core::precoder_design design(config(), core::null_basis::any);
    auto known = std::make_shared<const ideal_knowledge>(
        learn(frame, fading().response(frame), noise_power(), design));

    const std::lock_guard lock(d_cache_mutex);
    d_recent.emplace_back(frame, known);
    const size_t in_flight = 2 + symbols_in_flight / fading().symbols_per_draw();
    if (d_recent.size() >
        std::min(
            in_flight,
            std::max<size_t>(2, max_cached_values / config().weights_shape().size()))) {
        d_recent.pop_front();
    }
    return known;
}

void simulated_channel::require_config(const link_config& config) const
{
    if (!(config == this->config())) {
        core::refuse(
            "the simulated channel was made for another link configuration. Give "
            "the channel and the blocks the same one.");
    }
    core::require_faultless_radios(settings());
}

} // namespace gr::gsfim
