// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/propagation.h>
#include <gnuradio/gsfim/core/random.h>
#include <numeric>

namespace gr::gsfim::core {

//! Applies one frame's fading to the samples of an OFDM symbol.
class symbol_filter
{
public:
    virtual ~symbol_filter() = default;
    virtual void set_frame(const fading& model, uint64_t frame) = 0;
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

std::vector<int> all_bins(int size)
{
    std::vector<int> bins(size);
    std::iota(bins.begin(), bins.end(), 0);
    return bins;
}

//! Linear convolution by overlap and add, one OFDM symbol at a time.
class tapped_filter : public symbol_filter
{
public:
    tapped_filter(const link_config& config, const fading& model)
        : d_size(fast_fft_size(config.samples_per_symbol() + model.taps() - 1)),
          d_fft(d_size, all_bins(d_size)),
          d_paths(model.path_responses(all_bins(d_size), d_size)),
          d_response({ d_size, config.channel_shape().rows, config.tx_antennas() }),
          d_sent(d_size, d_response.columns()),
          d_faded(d_size, d_response.rows()),
          d_output(config.samples_per_symbol() + model.taps() - 1, d_response.rows()),
          d_echo(size_t(model.taps() - 1) * d_response.rows())
    {
    }

    void set_frame(const fading& model, uint64_t frame) override
    {
        model.mix_paths(frame, d_paths, d_response);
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

    void set_frame(const fading& model, uint64_t frame) override
    {
        d_response = model.response(frame);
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

propagation::propagation(simulated_channel::sptr channel) : d_channel(std::move(channel))
{
    if (d_channel->fading().taps() > 0) {
        d_filter =
            std::make_unique<tapped_filter>(d_channel->config(), d_channel->fading());
    } else {
        d_filter = std::make_unique<subcarrier_filter>(d_channel->config());
    }
}

propagation::~propagation() = default;

void propagation::pass(uint64_t symbol, const_signal_view sent, signal_view received)
{
    const uint64_t frame = symbol / d_channel->config().symbols_per_frame();
    if (d_frame != frame) {
        d_filter->set_frame(d_channel->fading(), frame);
        d_frame = frame;
    }
    d_filter->apply(sent, received, symbol == 0);
    random_draw(d_channel->seed(), random_purpose::noise, symbol)
        .add_gaussian(d_channel->noise_power(), received.values());
}

} // namespace gr::gsfim::core
