// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/signal_math.h"
#include "simulation/stopwatch.h"
#include "spreading/user_chain.h"
#include <gnuradio/gsfim/core/frame_generator.h>
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {
namespace {

signal_buffer frame_of(const link_config& config, int antennas)
{
    constexpr size_t max_values = size_t{ 1 } << 25;
    const size_t items = size_t(config.data_subcarriers()) * config.symbols_per_frame();
    const size_t widest = std::max({ config.tx_antennas(),
                                     config.channel_shape().rows,
                                     config.weights_shape().columns });
    if (items * widest > max_values) {
        refuse(
            "the simulator holds a whole frame, of up to {} values; this one has {}. Use "
            "fewer symbols per frame.",
            max_values,
            items * widest);
    }
    return { items, antennas };
}

//! H at the start of each of a frame's draws, one after the other.
matrix_stack channel_of(const link_config& config, const fading& model, uint64_t frame)
{
    const int draws = config.symbols_per_frame() / model.symbols_per_draw();
    if (draws == 1) {
        return model.response(model.in_draw(frame, 0));
    }
    stack_shape shape = config.channel_shape();
    shape.subcarriers *= draws;
    matrix_stack all(shape);
    for (int i = 0; i < draws; ++i) {
        const matrix_stack one = model.response(model.in_draw(frame * draws + i, 0));
        std::copy_n(one.matrix(0), one.shape().size(), all.matrix(i * one.subcarriers()));
    }
    return all;
}

} // namespace

frame_generator::frame_generator(const link_config& config,
                                 const channel_settings& channel)
    : d_config(config),
      d_source(config, channel),
      d_chain(std::make_shared<user_chain>(config)),
      d_design(config, null_basis::any),
      d_users(config.users(),
              { std::vector<uint8_t>(config.bits_per_frame()),
                matrix_stack(),
                frame_of(config, config.rx_antennas()),
                frame_of(config, config.rx_antennas()) }),
      d_bytes((config.bits_per_frame() + 7) / 8),
      d_streams(frame_of(config, config.weights_shape().columns)),
      d_sent(frame_of(config, config.tx_antennas())),
      d_faded(frame_of(config, config.channel_shape().rows)),
      d_received(frame_of(config, config.rx_antennas()))
{
    d_source.require_config(config);
}

void frame_generator::draw(uint64_t frame, float noise_power)
{
    for (int user = 0; user < d_config.users(); ++user) {
        send(frame * d_config.users() + user, user);
    }
    stopwatch watch;
    d_frame = frame;
    d_channel = channel_of(d_config, d_source.fading(), frame);
    watch.charge_to(d_times.channel);
    precode(noise_power);
}

void frame_generator::precode_for(float noise_power)
{
    if (d_config.precoder_leaks() && noise_power != d_designed_noise_power) {
        precode(noise_power);
    }
}

void frame_generator::precode(float noise_power)
{
    stopwatch watch;
    d_known = d_source.learn(d_frame, d_channel, noise_power, d_design);
    d_designed_noise_power = noise_power;
    d_known.weights.multiply(d_streams, d_sent);
    watch.charge_to(d_times.precoder);
    fade();
    for (int user = 0; user < d_config.users(); ++user) {
        extract_user(d_faded, user, d_received);
        deinterleave(d_config, d_received, d_users[user].signal);
        d_users[user].channel = matrix_stack(d_known.equivalent[user].shape());
        deinterleave(
            d_config, d_known.equivalent[user].view(), d_users[user].channel.view());
    }
    watch.charge_to(d_times.channel);
}

void frame_generator::fade()
{
    const fading& model = d_source.fading();
    if (model.in_draw(0, 1) == model.in_draw(0, 0)) {
        d_channel.multiply(d_sent, d_faded);
        return;
    }
    const size_t carriers = d_config.data_subcarriers();
    for (int symbol = 0; symbol < d_config.symbols_per_frame(); ++symbol) {
        model.response(model.in_draw(d_frame, symbol))
            .multiply(d_sent.view().slice(symbol * carriers, carriers),
                      d_faded.view().slice(symbol * carriers, carriers));
    }
}

void frame_generator::send(uint64_t index, int user)
{
    stopwatch watch;
    user_frame& own = d_users[user];
    random_draw(d_source.seed(), random_purpose::bits, index).fill_bytes(d_bytes);
    unpack_bits(d_bytes, own.bits);
    d_chain->run(d_config.codebook(), own.bits, user, d_streams);
    watch.charge_to(d_times.mapper);

    write_zeros(own.unit_noise);
    random_draw(d_source.seed(), random_purpose::noise, index)
        .add_gaussian(1, own.unit_noise.view().values());
    watch.charge_to(d_times.channel);
}

const_signal_view frame_generator::receive(int user, float noise_power)
{
    stopwatch watch;
    const float amplitude = std::sqrt(noise_power);
    const span<const sample> signal = d_users[user].signal.view().values();
    std::transform(signal.begin(),
                   signal.end(),
                   d_users[user].unit_noise.view().item(0),
                   d_received.view().item(0),
                   [=](sample clean, sample noise) { return clean + amplitude * noise; });
    watch.charge_to(d_times.channel);
    return d_received;
}

} // namespace gr::gsfim::core
