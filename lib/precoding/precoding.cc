// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "lanes/multiply.h"
#include "precoding/input.h"
#include "precoding/method.h"
#include "precoding/power.h"
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

stack_shape with_subcarriers(stack_shape shape, const matrix_stack& like)
{
    shape.subcarriers = like.subcarriers();
    return shape;
}

precoding design_with(precoder_method& method,
                      const link_config& config,
                      const matrix_stack& channel,
                      float noise_power)
{
    channel.require_shape(with_subcarriers(config.channel_shape(), channel), "channel");
    require_usable(channel.view().values(), noise_power);
    precoding result;
    const auto design_for = [&](float noise) {
        result.weights = matrix_stack(with_subcarriers(config.weights_shape(), channel));
        method.design(channel, noise, result);
        return user_gains(config, channel, result.weights);
    };
    std::vector<double> gains = design_for(noise_power);
    if (gains.empty()) {
        return result;
    }
    if (config.precoder_leaks()) {
        // The leakage of the user with the most power must stay under the noise, too.
        gains = design_for(float(
            noise_power / std::max(1.0, *std::max_element(gains.begin(), gains.end()))));
    }
    scale_powers(gains, result);
    return result;
}

void require_match(const link_config& config,
                   const matrix_stack& channel,
                   const matrix_stack& weights,
                   int user)
{
    config.require_user(user);
    channel.require_shape(with_subcarriers(config.channel_shape(), channel), "channel");
    weights.require_shape(with_subcarriers(config.weights_shape(), channel), "weights");
}

//! What \p listener gets from the virtual antennas of \p user.
matrix_stack channel_between(const link_config& config,
                             const matrix_stack& channel,
                             const matrix_stack& weights,
                             int user,
                             int listener)
{
    const int rx = config.rx_antennas();
    const int tx = config.tx_antennas();
    const int streams = config.virtual_antennas();
    matrix_stack result({ channel.subcarriers(), rx, streams });
    for (int k = 0; k < channel.subcarriers(); ++k) {
        multiply({ channel.matrix(k) + listener * rx, rx, tx, channel.rows() },
                 { weights.matrix(k) + user * streams * tx, size_t(tx) },
                 { result.matrix(k), size_t(rx) },
                 streams);
    }
    return result;
}

} // namespace

precoder_design::precoder_design(const link_config& config, null_basis basis)
    : d_config(config), d_method(fast_method(config, basis))
{
}

precoder_design::precoder_design(precoder_design&&) noexcept = default;
precoder_design& precoder_design::operator=(precoder_design&&) noexcept = default;
precoder_design::~precoder_design() = default;

precoding precoder_design::operator()(const matrix_stack& channel, float noise_power)
{
    return design_with(*d_method, d_config, channel, noise_power);
}

matrix_stack precoder_weights(const link_config& config,
                              const matrix_stack& channel,
                              float noise_power)
{
    return precoder_design(config)(channel, noise_power).weights;
}

matrix_stack plain_precoder_weights(const link_config& config,
                                    const matrix_stack& channel,
                                    float noise_power)
{
    return design_with(*plain_method(config), config, channel, noise_power).weights;
}

matrix_stack equivalent_channel(const link_config& config,
                                const matrix_stack& channel,
                                const matrix_stack& weights,
                                int user)
{
    require_match(config, channel, weights, user);
    return channel_between(config, channel, weights, user, user);
}

double leakage_power(const link_config& config,
                     const matrix_stack& channel,
                     const matrix_stack& weights,
                     int user)
{
    require_match(config, channel, weights, user);
    double gain = 0;
    for (int other = 0; other < config.users(); ++other) {
        if (other != user) {
            gain += total_energy(channel_between(config, channel, weights, other, user));
        }
    }
    return gain * config.stream_energy() / config.virtual_antennas() /
           (config.rx_antennas() * std::max(1, channel.subcarriers()));
}

double transmit_energy(const link_config& config) { return config.transmit_energy(); }

float noise_power_at(const link_config& config, double snr_db)
{
    return noise_power_under(config.transmit_energy(), snr_db);
}

} // namespace gr::gsfim::core
