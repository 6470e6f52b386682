// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "channel/doppler_clock.h"
#include "channel/path_gains.h"
#include "channel/settings_checks.h"
#include "lanes/multiply.h"
#include <gnuradio/gsfim/core/fading.h>
#include <gnuradio/gsfim/core/ofdm.h>
#include <cmath>

namespace gr::gsfim::core {
namespace {

std::vector<float> row_gains(const link_config& config, const per_user& path_loss_db)
{
    std::vector<float> gains;
    for (int user = 0; user < config.users() && !path_loss_db.empty(); ++user) {
        gains.resize(gains.size() + config.rx_antennas(),
                     float(std::pow(10, -of_user(path_loss_db, user) / 20)));
    }
    return gains;
}

std::vector<std::vector<double>> whole_delays(int count)
{
    std::vector<std::vector<double>> filters(count, std::vector<double>(count));
    for (int delay = 0; delay < count; ++delay) {
        filters[delay][delay] = 1;
    }
    return filters;
}

} // namespace

std::vector<std::string> fading::profile_names() { return core::profile_names(); }

fading::fading(const link_config& config, const channel_settings& settings)
    : d_shape(config.channel_shape()),
      d_symbols_per_draw(config.symbols_per_frame()),
      d_symbol_seconds(config.samples_per_symbol() / config.sample_rate())
{
    check_channel_settings(config, settings);
    if (settings.snapshots) {
        d_profile = "measured";
        d_gains = make_measured_gains(config, settings);
        d_paths = whole_delays(measured_taps(config));
    } else {
        const delay_profile profile = profile_of(settings);
        d_profile = profile.name;
        d_paths = path_filters(config, profile);
        d_gains = profile.fades == fading_pace::never
                      ? make_fixed_gains(config, settings)
                      : make_random_gains(config, settings, profile);
        if (profile.fades == fading_pace::by_symbol) {
            require_memoryless(config, settings);
            d_symbols_per_draw = 1;
        }
    }
    d_data_responses = path_responses(subcarrier_frequencies(config), config.fft_size());
    d_row_gains = row_gains(config, settings.path_loss_db);
    if (settings.doppler_hz) {
        d_clock =
            std::make_shared<doppler_clock>(*settings.doppler_hz * d_symbol_seconds);
    }
}

fading::fading(const link_config& config, const std::string& profile, uint64_t seed)
    : fading(config, channel_settings{ profile, INFINITY, seed })
{
}

std::optional<measured_fit> fading::fit() const { return d_gains->fit(); }

fading_instant fading::in_stream(uint64_t symbol) const
{
    return d_clock ? in_draw(0, symbol) : in_draw(symbol / d_symbols_per_draw, 0);
}

fading_instant fading::in_draw(uint64_t draw, uint64_t symbol) const
{
    return { draw, d_clock ? d_clock->cycles_at(symbol) : 0 };
}

void fading::set_doppler_hz(double doppler_hz)
{
    if (!d_clock) {
        refuse("this channel has no Doppler shift to change: each frame fades on its "
               "own. Make it with one, which may be 0.");
    }
    if (doppler_hz > 0) {
        d_gains->require_motion();
    }
    d_clock->set_rate(doppler_hz * d_symbol_seconds);
}

void fading::rewind()
{
    if (d_clock) {
        d_clock->rewind();
    }
}

matrix_stack fading::draw_gains(int paths, fading_instant when) const
{
    matrix_stack gains({ paths, d_shape.rows, d_shape.columns });
    d_gains->draw(when, gains);
    const span<sample> values = gains.view().values();
    for (size_t i = 0; i < values.size() && !d_row_gains.empty(); ++i) {
        values[i] *= d_row_gains[i % d_row_gains.size()];
    }
    return gains;
}

matrix_stack fading::response(fading_instant when) const
{
    if (d_paths.empty()) {
        return draw_gains(d_shape.subcarriers, when);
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
    const matrix_stack gains = draw_gains(paths.antennas(), when);
    multiply({ gains.matrix(0), pairs, paths.antennas(), pairs },
             { paths.item(0), size_t(paths.antennas()) },
             { response.matrix(0), size_t(pairs) },
             paths.items());
}

} // namespace gr::gsfim::core
