// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/symbol_window.h"
#include "base/signal_math.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gsfim::core {

symbol_window::symbol_window(const link_config& config, int length)
    : d_period(config.fft_size()),
      d_symbol_length(config.samples_per_symbol()),
      d_last_end(length, config.tx_antennas()),
      d_next_end(d_last_end)
{
    for (int i = 0; i < length; ++i) {
        d_rise.push_back(float(0.5 - 0.5 * std::cos(M_PI * (i + 0.5) / length)));
    }
}

void symbol_window::apply(signal_view samples)
{
    const size_t fade = d_rise.size();
    const size_t delay = fade / 2;
    for (size_t first = 0; fade > 0 && first < samples.items();
         first += d_symbol_length) {
        const signal_view symbol = samples.slice(first, d_symbol_length);
        std::copy_backward(symbol.item(0),
                           symbol.item(d_symbol_length - delay),
                           symbol.item(d_symbol_length));
        std::copy(symbol.item(d_period), symbol.item(d_period + delay), symbol.item(0));
        const size_t prefix = d_symbol_length - d_period;
        std::copy(
            symbol.item(prefix), symbol.item(prefix + fade), d_next_end.view().item(0));

        for (size_t i = 0; i < fade; ++i) {
            for (int antenna = 0; antenna < symbol.antennas(); ++antenna) {
                const sample last = d_last_end.view()(i, antenna);
                symbol(i, antenna) = last + d_rise[i] * (symbol(i, antenna) - last);
            }
        }
        std::swap(d_last_end, d_next_end);
    }
}

void symbol_window::restart() { write_zeros(d_last_end); }

} // namespace gr::gsfim::core
