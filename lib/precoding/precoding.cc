// SPDX-License-Identifier: GPL-3.0-or-later

#include "config/checks.h"
#include "lanes/multiply.h"
#include "precoding/block_diagonalization.h"
#include "precoding/method.h"
#include <cfloat>

namespace gr::gsfim::core {
namespace {

stack_shape with_subcarriers(stack_shape shape, const matrix_stack& like)
{
    shape.subcarriers = like.subcarriers();
    return shape;
}

//! Checks the input, and gives the weights their shape.
precoding
blank_precoding(const link_config& config, const matrix_stack& channel, float noise_power)
{
    channel.require_shape(with_subcarriers(config.channel_shape(), channel), "channel");
    if (!channel.is_finite()) {
        refuse("the channel holds a value that is NaN or infinite.");
    }
    require_range("the noise power", noise_power, 0, FLT_MAX);
    precoding blank;
    blank.weights = matrix_stack(with_subcarriers(config.weights_shape(), channel));
    return blank;
}

method_ptr make_method(const link_config& config, null_basis basis)
{
    if (config.precoder() == "matched") {
        return make_matched(config);
    }
    return make_bd(precoder_sizes(config), config.power_min(), basis);
}

} // namespace

precoder_design::precoder_design(const link_config& config, null_basis basis)
    : d_config(config), d_method(make_method(config, basis))
{
}

precoder_design::precoder_design(precoder_design&&) noexcept = default;
precoder_design& precoder_design::operator=(precoder_design&&) noexcept = default;
precoder_design::~precoder_design() = default;

precoding precoder_design::operator()(const matrix_stack& channel, float noise_power)
{
    precoding result = blank_precoding(d_config, channel, noise_power);
    d_method->design(channel, noise_power, result);
    return result;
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
    precoding result = blank_precoding(config, channel, noise_power);
    block_diagonalize_plain(config, channel, result.weights);
    return std::move(result.weights);
}

matrix_stack equivalent_channel(const link_config& config,
                                const matrix_stack& channel,
                                const matrix_stack& weights,
                                int user)
{
    config.require_user(user);
    channel.require_shape(with_subcarriers(config.channel_shape(), channel), "channel");
    weights.require_shape(with_subcarriers(config.weights_shape(), channel), "weights");

    const int rx = config.rx_antennas();
    const int tx = config.tx_antennas();
    const int streams = config.virtual_antennas();
    matrix_stack result({ channel.subcarriers(), rx, streams });
    for (int k = 0; k < channel.subcarriers(); ++k) {
        multiply({ channel.matrix(k) + user * rx, rx, tx, channel.rows() },
                 { weights.matrix(k) + user * streams * tx, size_t(tx) },
                 { result.matrix(k), size_t(rx) },
                 streams);
    }
    return result;
}

double transmit_energy(const link_config& config)
{
    const double energy =
        double(config.codebook().active_entries()) / config.subblock_size();
    const int rx = config.rx_antennas();
    const int null_space = config.tx_antennas() - (config.users() - 1) * rx;
    const bool saves = config.precoder() == "bd" && config.power_min() && null_space > rx;
    return saves ? energy * rx / null_space : energy;
}

float noise_power_at(const link_config& config, double snr_db)
{
    if (!(snr_db >= -100)) {
        refuse("the SNR must be at least -100 dB, or inf for no noise; got {}.", snr_db);
    }
    return float(transmit_energy(config) * std::pow(10, -snr_db / 10));
}

} // namespace gr::gsfim::core
