// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/delay_profile.h"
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

matrix_stack draw(stack_shape shape, uint64_t seed, uint64_t frame)
{
    matrix_stack gains(shape);
    random_draw(seed, random_purpose::fading, frame)
        .add_gaussian(1, gains.view().values());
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

fading::fading(const link_config& config, const std::string& profile, uint64_t seed)
    : d_shape(config.channel_shape()),
      d_profile(choose_name("channel", profile, profile_names())),
      d_seed(seed),
      d_paths(paths_of(config, d_profile)),
      d_data_responses(path_responses(subcarrier_frequencies(config), config.fft_size()))
{
}

matrix_stack fading::response(uint64_t frame) const
{
    if (d_paths.empty()) {
        return draw(d_shape, d_seed, frame);
    }
    matrix_stack result(d_shape);
    mix_paths(frame, d_data_responses, result);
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

void fading::mix_paths(uint64_t frame,
                       const_signal_view paths,
                       matrix_stack& response) const
{
    // Each path's matrix of gains is one column of a product over all frequencies.
    const int pairs = d_shape.rows * d_shape.columns;
    const matrix_stack gains = draw({ 1, pairs, paths.antennas() }, d_seed, frame);
    multiply({ gains.matrix(0), pairs, paths.antennas(), pairs },
             { paths.item(0), size_t(paths.antennas()) },
             { response.matrix(0), size_t(pairs) },
             paths.items());
}

} // namespace gr::gsfim::core
