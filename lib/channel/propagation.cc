// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "channel/symbol_filter.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/propagation.h>
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gsfim::core {
namespace {

constexpr size_t symbols_at_once = 4;

} // namespace

propagation::propagation(std::shared_ptr<const fading_channel> channel, float gain)
    : d_channel(std::move(channel)),
      d_gain(gain),
      d_length(d_channel->config().samples_per_symbol()),
      d_filter(
          make_symbol_filter(d_channel->config(), d_channel->fading(), symbols_at_once)),
      d_all_users(symbols_at_once * d_length, d_channel->config().channel_shape().rows),
      d_one_user(symbols_at_once * d_length, d_channel->config().rx_antennas())
{
}

propagation::~propagation() = default;

void propagation::hold_draw(uint64_t draw)
{
    if (d_channel->fading().taps() == 0) {
        refuse("the {} channel exists only on the data subcarriers, so a preamble cannot "
               "cross it. Choose one with paths, such as etu.",
               d_channel->fading().profile());
    }
    if (d_channel->settings().csi_error_db) {
        refuse("a set CSI error is for a link with otherwise perfect CSI. Leave it "
               "out: an estimated channel has errors of its own.");
    }
    d_held_draw = draw;
}

fading_instant propagation::instant_of(uint64_t symbol) const
{
    const fading& model = d_channel->fading();
    return d_held_draw ? model.in_draw(*d_held_draw, symbol) : model.in_stream(symbol);
}

size_t propagation::symbols_together(uint64_t symbol, size_t available) const
{
    size_t count = 1;
    while (count < std::min(available, symbols_at_once) &&
           instant_of(symbol + count) == instant_of(symbol)) {
        ++count;
    }
    return count;
}

void propagation::pass(uint64_t symbol, const_signal_view sent, signal_view received)
{
    for (size_t first = 0; first < sent.items();) {
        const size_t count = symbols_together(symbol, (sent.items() - first) / d_length);
        if (const fading_instant now = instant_of(symbol); !(d_instant == now)) {
            d_filter->set_instant(d_channel->fading(), now);
            d_instant = now;
        }
        d_filter->apply(sent.slice(first, count * d_length),
                        received.slice(first, count * d_length),
                        symbol == 0);
        for (size_t i = 0; i < count; ++i, ++symbol, first += d_length) {
            random_draw(d_channel->seed(),
                        random_purpose::noise,
                        d_held_draw.value_or(0) << 32 ^ symbol)
                .add_gaussian(d_gain * d_gain * d_channel->noise_power(),
                              received.slice(first, d_length).values());
        }
    }
}

void propagation::pass(uint64_t symbol, const_signal_view sent, const listener& hear)
{
    const link_config& config = d_channel->config();
    if (symbol == 0 || d_front_ends.empty()) {
        d_front_ends.clear();
        const auto amplitude = float(d_gain * std::sqrt(sample_power(config)));
        for (int user = 0; user < config.users(); ++user) {
            d_front_ends.emplace_back(config, d_channel->settings(), user, amplitude);
        }
    }
    for (size_t first = 0; first < sent.items();) {
        const size_t count = symbols_together(symbol, (sent.items() - first) / d_length);
        const signal_view all = d_all_users.view().slice(0, count * d_length);
        const signal_view own = d_one_user.view().slice(0, all.items());
        pass(symbol, sent.slice(first, all.items()), all);
        for (int user = 0; user < config.users(); ++user) {
            extract_user(all, user, own);
            hear(user, d_front_ends[user].pass(own));
        }
        first += all.items();
        symbol += count;
    }
}

} // namespace gr::gsfim::core
