// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_SIGNAL_QUALITY_H
#define INCLUDED_GSFIM_CORE_SIGNAL_QUALITY_H

#include <gnuradio/gsfim/frame_settings.h>

namespace gr::gsfim::core {

//! What a spectrum analyser and a power meter would show of a base station's samples.
struct signal_quality {
    //! The frequency at which the out-of-band emission (the spectrum's shoulder) is
    //! measured: 19 subcarrier spacings beyond the outermost pilot, or half the sample
    //! rate if that is nearer. It is 2.5 MHz on the default grid.
    double shoulder_hz;
    //! The power spectral density there, on the stronger side, relative to its mean
    //! within the band.
    double shoulder_db;
    //! The peak-to-average power ratio (PAPR) that one sample in 10,000 exceeds, after
    //! clipping.
    double papr_db;
};

//! Measures full frames of random bytes, precoded for a random channel.
//! \throws std::invalid_argument
GSFIM_API signal_quality measure_signal(const link_config& config,
                                        const frame_settings& settings);

} // namespace gr::gsfim::core

#endif
