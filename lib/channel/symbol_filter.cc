// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/symbol_filter.h"
#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <functional>
#include <vector>

namespace gr::gsfim::core {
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

//! Linear convolution by overlap and add. The response is too large for the cache, so it
//! is read once for several OFDM symbols.
class tapped_filter : public symbol_filter
{
public:
    tapped_filter(const link_config& config, const fading& model, size_t most_symbols)
        : d_length(config.samples_per_symbol()),
          d_size(fast_fft_size(config.samples_per_symbol() + model.taps() - 1)),
          d_fft(d_size),
          d_paths(model.path_responses(antenna_fft::all_bins(d_size), d_size)),
          d_response({ d_size, config.channel_shape().rows, config.tx_antennas() }),
          d_sent(most_symbols * d_size, d_response.columns()),
          d_faded(most_symbols * d_size, d_response.rows()),
          d_output(d_length + model.taps() - 1, d_response.rows()),
          d_echo(size_t(model.taps() - 1) * d_response.rows())
    {
    }

    void set_instant(const fading& model, fading_instant when) override
    {
        model.mix_paths(when, d_paths, d_response);
    }

    void apply(const_signal_view sent, signal_view received, bool is_first) override
    {
        const size_t symbols = sent.items() / d_length;
        for (size_t i = 0; i < symbols; ++i) {
            d_fft.forward(sent.slice(i * d_length, d_length),
                          d_sent.view().slice(i * d_size, d_size));
        }
        d_response.multiply(d_sent.view().slice(0, symbols * d_size), d_faded);
        if (is_first) {
            std::fill(d_echo.begin(), d_echo.end(), sample{});
        }
        for (size_t i = 0; i < symbols; ++i) {
            d_fft.inverse(d_faded.view().slice(i * d_size, d_size), d_output);
            const span<sample> output = d_output.view().values();
            const span<sample> result = received.slice(i * d_length, d_length).values();
            std::copy_n(output.begin(), result.size(), result.begin());
            std::transform(d_echo.begin(),
                           d_echo.end(),
                           result.begin(),
                           result.begin(),
                           std::plus<>());
            std::copy(output.begin() + result.size(), output.end(), d_echo.begin());
        }
    }

private:
    size_t d_length;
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
    subcarrier_filter(const link_config& config, size_t most_symbols)
        : d_length(config.samples_per_symbol()),
          d_ofdm(config),
          d_sent(most_symbols * config.data_subcarriers(), config.tx_antennas()),
          d_faded(most_symbols * config.data_subcarriers(), config.channel_shape().rows)
    {
    }

    void set_instant(const fading& model, fading_instant when) override
    {
        d_response = model.response(when);
    }

    void apply(const_signal_view sent, signal_view received, bool /*is_first*/) override
    {
        const size_t items = sent.items() / d_length * d_ofdm.subcarriers();
        d_ofdm.demodulate(sent, d_sent);
        d_response.multiply(d_sent.view().slice(0, items), d_faded);
        d_ofdm.modulate(d_faded.view().slice(0, items), received);
    }

private:
    size_t d_length;
    ofdm d_ofdm;
    matrix_stack d_response;
    signal_buffer d_sent;
    signal_buffer d_faded;
};

} // namespace

std::unique_ptr<symbol_filter>
make_symbol_filter(const link_config& config, const fading& model, size_t most_symbols)
{
    if (model.taps() > 0) {
        return std::make_unique<tapped_filter>(config, model, most_symbols);
    }
    return std::make_unique<subcarrier_filter>(config, most_symbols);
}

} // namespace gr::gsfim::core
