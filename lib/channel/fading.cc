// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/delay_profile.h"
#include "channel/jakes_process.h"
#include "channel/settings_checks.h"
#include "config/checks.h"
#include "lanes/multiply.h"
#include <gnuradio/gsfim/core/fading.h>
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/random.h>

namespace gr::gsfim::core {
namespace {

std::vector<std::vector<double>> paths_of(const link_config& config,
                                          const std::string& name)
{
    for (const auto& profile : standard_profiles()) {
        if (profile.name == name) {
            return path_filters(config, profile);
        }
    }
    return {};
}

std::vector<float> row_gains(const link_config& config, const per_user& path_loss_db)
{
    std::vector<float> gains;
    for (int user = 0; user < config.users() && !path_loss_db.empty(); ++user) {
        gains.resize(gains.size() + config.rx_antennas(),
                     float(std::pow(10, -of_user(path_loss_db, user) / 20)));
    }
    return gains;
}

} // namespace

std::vector<std::string> fading::profile_names()
{
    std::vector<std::string> names = { "iid" };
    for (const auto& profile : standard_profiles()) {
        names.push_back(profile.name);
    }
    return names;
}

fading::fading(const link_config& config, const channel_settings& settings)
    : d_shape(config.channel_shape()),
      d_symbols_per_frame(config.symbols_per_frame()),
      d_profile(choose_name("channel", settings.profile, profile_names())),
      d_seed(settings.seed),
      d_paths(paths_of(config, d_profile)),
      d_data_responses(path_responses(subcarrier_frequencies(config), config.fft_size()))
{
    check_channel_settings(config, settings);
    d_row_gains = row_gains(config, settings.path_loss_db);
    if (settings.doppler_hz) {
        d_cycles_per_symbol =
            *settings.doppler_hz * config.samples_per_symbol() / config.sample_rate();
    }
    if (settings.doppler_hz > 0) {
        const size_t paths = d_paths.empty() ? d_shape.subcarriers : d_paths.size();
        d_motion = std::make_shared<jakes_process>(paths * d_shape.rows * d_shape.columns,
                                                   d_seed);
    }
}

fading::fading(const link_config& config, const std::string& profile, uint64_t seed)
    : fading(config, channel_settings{ profile, INFINITY, seed })
{
}

fading_instant fading::in_stream(uint64_t symbol) const
{
    return d_cycles_per_symbol ? in_draw(0, symbol)
                               : in_draw(symbol / d_symbols_per_frame, 0);
}

matrix_stack fading::draw_gains(stack_shape shape, fading_instant when) const
{
    matrix_stack gains(shape);
    const span<sample> values = gains.view().values();
    if (d_motion) {
        d_motion->draw(when, values);
    } else {
        random_draw(d_seed, random_purpose::fading, when.draw).add_gaussian(1, values);
    }
    for (size_t i = 0; i < values.size() && !d_row_gains.empty(); ++i) {
        values[i] *= d_row_gains[i % d_row_gains.size()];
    }
    return gains;
}

matrix_stack fading::response(fading_instant when) const
{
    if (d_paths.empty()) {
        return draw_gains(d_shape, when);
    }
    matrix_stack result(d_shape);
    mix_paths(when, d_data_responses, result);
    return result;
}

signal_buffer fading::path_responses(const std::vector<int>& bins, int fft_size) const
{
    signal_buffer responses(bins.size(), int(d_paths.size()));
    for (size_t i = 0; i < bins.size(); ++i) {
        for (size_t path = 0; path < d_paths.size(); ++path) {
            responses.view()(i, int(path)) =
                sample(filter_response(d_paths[path], double(bins[i]) / fft_size));
        }
    }
    return responses;
}

void fading::mix_paths(fading_instant when,
                       const_signal_view paths,
                       matrix_stack& response) const
{
    // Each path's matrix of gains is one column of a product over all frequencies.
    const int pairs = d_shape.rows * d_shape.columns;
    const matrix_stack gains = draw_gains({ 1, pairs, paths.antennas() }, when);
    multiply({ gains.matrix(0), pairs, paths.antennas(), pairs },
             { paths.item(0), size_t(paths.antennas()) },
             { response.matrix(0), size_t(pairs) },
             paths.items());
}

} // namespace gr::gsfim::core
