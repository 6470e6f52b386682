// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_BODY_MODULATOR_H
#define INCLUDED_GSFIM_FRAMING_BODY_MODULATOR_H

#include "base/signal_math.h"
#include "framing/training.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>

namespace gr::gsfim::core {

//! Turns the data subcarriers of a frame's body into samples, with the tracking pilots.
class body_modulator
{
public:
    body_modulator(const link_config& config, const frame_layout& layout, float gain)
        : d_length(config.samples_per_symbol()),
          d_tracking(config),
          d_ofdm(config, layout.body_frequencies(), gain),
          d_subcarriers(layout.body_frequencies().size(), config.tx_antennas())
    {
    }

    //! Writes one \p symbol of the \p body. Returns how many real and imaginary parts
    //! were clipped.
    size_t write(int symbol, const_signal_view data, signal_view body)
    {
        std::copy(data.values().begin(),
                  data.values().end(),
                  d_subcarriers.view().item(frame_layout::tracking_per_side));
        d_tracking.write(symbol, d_subcarriers);
        const signal_view samples = body.slice(symbol * d_length, d_length);
        d_ofdm.modulate(d_subcarriers, samples);
        return clip_values(samples);
    }

private:
    size_t d_length;
    tracking_pilots d_tracking;
    ofdm d_ofdm;
    signal_buffer d_subcarriers;
};

} // namespace gr::gsfim::core

#endif
