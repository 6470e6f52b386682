// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_SYMBOL_WINDOW_H
#define INCLUDED_GSFIM_FRAMING_SYMBOL_WINDOW_H

#include <gnuradio/gsfim/link_config.h>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Fades each OFDM symbol into the next with a raised cosine (weighted overlap and
 * add).
 *
 * Each symbol is extended cyclically at both ends, so the fade is centred on the
 * boundary. A receiver that puts the paths in the middle of the cyclic prefix then keeps
 * clear of it. The signal is delayed by half of the window.
 */
class symbol_window
{
public:
    //! With a \p length of 0 samples it does nothing.
    symbol_window(const link_config& config, int length);

    int length() const { return int(d_rise.size()); }

    //! Takes the next whole OFDM symbols.
    void apply(signal_view samples);
    //! Silence came before the next symbol.
    void restart();

private:
    size_t d_period;
    size_t d_symbol_length;
    std::vector<float> d_rise;
    signal_buffer d_last_end; // of the last symbol, extended
    signal_buffer d_next_end;
};

} // namespace gr::gsfim::core

#endif
