// SPDX-License-Identifier: GPL-3.0-or-later

#include "config/checks.h"
#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/propagation.h>
#include <gnuradio/gsfim/core/random.h>

namespace gr::gsfim::core {

//! Applies the fading of one instant to the samples of an OFDM symbol.
class symbol_filter
{
public:
    virtual ~symbol_filter() = default;
    virtual void set_instant(const fading& model, fading_instant when) = 0;
    virtual void apply(const_signal_view sent, signal_view received, bool is_first) = 0;
};

namespace {

//! The least size of at least \p needed that is 4, 5 or 6 times a power of two.
int fast_fft_size(int needed)
{
    for (int power = 1;; power *= 2) {
        for (const int factor : { 4, 5, 6 }) {
            if (factor * power >= needed) {
                return factor * power;
            }
        }
    }
}


//! Linear convolution by overlap and add, one OFDM symbol at a time.
class tapped_filter : public symbol_filter
{
public:
    tapped_filter(const link_config& config, const fading& model)
        : d_size(fast_fft_size(config.samples_per_symbol() + model.taps() - 1)),
          d_fft(d_size),
          d_paths(model.path_responses(antenna_fft::all_bins(d_size), d_size)),
          d_response({ d_size, config.channel_shape().rows, config.tx_antennas() }),
          d_sent(d_size, d_response.columns()),
          d_faded(d_size, d_response.rows()),
          d_output(config.samples_per_symbol() + model.taps() - 1, d_response.rows()),
          d_echo(size_t(model.taps() - 1) * d_response.rows())
    {
    }

    void set_instant(const fading& model, fading_instant when) override
    {
        model.mix_paths(when, d_paths, d_response);
    }

    void apply(const_signal_view sent, signal_view received, bool is_first) override
    {
        d_fft.forward(sent, d_sent);
        d_response.multiply(d_sent, d_faded);
        d_fft.inverse(d_faded, d_output);

        const span<sample> output = d_output.view().values();
        const span<sample> result = received.values();
        std::copy_n(output.begin(), result.size(), result.begin());
        for (size_t i = 0; i < d_echo.size(); ++i) {
            result[i] += is_first ? 0 : d_echo[i];
            d_echo[i] = output[result.size() + i];
        }
    }

private:
    int d_size;
    antenna_fft d_fft;
    signal_buffer d_paths;
    matrix_stack d_response;
    signal_buffer d_sent;
    signal_buffer d_faded;
    signal_buffer d_output;
    std::vector<sample> d_echo;
};

//! A matrix on each data subcarrier, between a demodulator and a modulator.
class subcarrier_filter : public symbol_filter
{
public:
    explicit subcarrier_filter(const link_config& config)
        : d_ofdm(config),
          d_sent(config.data_subcarriers(), config.tx_antennas()),
          d_faded(config.data_subcarriers(), config.channel_shape().rows)
    {
    }

    void set_instant(const fading& model, fading_instant when) override
    {
        d_response = model.response(when);
    }

    void apply(const_signal_view sent, signal_view received, bool /*is_first*/) override
    {
        d_ofdm.demodulate(sent, d_sent);
        d_response.multiply(d_sent, d_faded);
        d_ofdm.modulate(d_faded, received);
    }

private:
    ofdm d_ofdm;
    matrix_stack d_response;
    signal_buffer d_sent;
    signal_buffer d_faded;
};

} // namespace

propagation::propagation(simulated_channel::sptr channel, float gain)
    : d_channel(std::move(channel)),
      d_gain(gain),
      d_all_users(d_channel->config().samples_per_symbol(),
                  d_channel->config().channel_shape().rows),
      d_one_user(d_channel->config().samples_per_symbol(),
                 d_channel->config().rx_antennas())
{
    if (d_channel->fading().taps() > 0) {
        d_filter =
            std::make_unique<tapped_filter>(d_channel->config(), d_channel->fading());
    } else {
        d_filter = std::make_unique<subcarrier_filter>(d_channel->config());
    }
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
        refuse("a set error of the precoder's knowledge is for ideal knowledge. Leave it "
               "out: an estimated channel has errors of its own.");
    }
    d_held_draw = draw;
}

void propagation::pass(uint64_t symbol, const_signal_view sent, signal_view received)
{
    const fading& model = d_channel->fading();
    const fading_instant now =
        d_held_draw ? model.in_draw(*d_held_draw, symbol) : model.in_stream(symbol);
    if (!(d_instant == now)) {
        d_filter->set_instant(model, now);
        d_instant = now;
    }
    d_filter->apply(sent, received, symbol == 0);
    random_draw(
        d_channel->seed(), random_purpose::noise, d_held_draw.value_or(0) << 32 ^ symbol)
        .add_gaussian(d_gain * d_gain * d_channel->noise_power(), received.values());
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
    pass(symbol, sent, d_all_users);
    for (int user = 0; user < config.users(); ++user) {
        extract_user(d_all_users, user, d_one_user);
        hear(user, d_front_ends[user].pass(d_one_user));
    }
}

} // namespace gr::gsfim::core
