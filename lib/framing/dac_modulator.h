// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_DAC_MODULATOR_H
#define INCLUDED_GSFIM_FRAMING_DAC_MODULATOR_H

#include "base/signal_math.h"
#include "framing/frame_layout.h"
#include <gnuradio/gsfim/core/ofdm.h>

namespace gr::gsfim::core {

//! Turns a frame_composer's OFDM symbols into samples within a DAC's full scale.
class dac_modulator
{
public:
    //! \p gain is frame_settings::dac_gain().
    dac_modulator(const link_config& config, float gain)
        : d_ofdm(config, frame_layout(config).body_frequencies(), gain)
    {
    }

    size_t subcarriers() const { return d_ofdm.subcarriers(); }

    //! Returns how many real and imaginary parts were clipped.
    size_t modulate(const_signal_view symbols, signal_view samples)
    {
        d_ofdm.modulate(symbols, samples);
        return clip_values(samples);
    }

private:
    ofdm d_ofdm;
};

} // namespace gr::gsfim::core

#endif
