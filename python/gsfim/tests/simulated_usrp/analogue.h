// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_ANALOGUE_H
#define INCLUDED_GSFIM_SIMULATED_USRP_ANALOGUE_H

#include "streams.h"
#include <gnuradio/gsfim/core/views.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::simulated_usrp {

//! Clips at full scale and rounds to \p bits. Returns how many parts, I or Q, it clipped.
size_t convert(core::signal_view signal, int bits);

//! A local oscillator's phase: a fixed offset and two Gauss-Markov processes.
class synthesizer
{
public:
    synthesizer(const stream_setup& setup, size_t number);

    //! Times must not fall.
    core::sample phasor_at(double time);

private:
    struct process {
        double rms;     // in radians
        double seconds; // in which its correlation falls to 1/e
        double value = 0;
        double kept = 0; // of the value, over the last step
        double fresh = 0;

        void set_step(double step);
        double advance(double normal) { return value = kept * value + fresh * normal; }
    };

    //! Two independent values of unit variance, as a complex one.
    core::sample draw();

    uint64_t d_seed;
    uint64_t d_batches = 0;
    std::vector<core::sample> d_drawn;
    double d_offset = 0;
    process d_jitter;
    process d_wander;
    double d_time = -1e9;
    double d_step = -1;
};

/*!
 * \brief One direction's filters and mixer, in baseband about the carrier.
 *
 * It has the delay, the analogue bandwidth, the image, the LO's leakage and phase noise.
 * The filter, the image and the leakage are centred on the LO, and what an LO offset
 * moves out of the sampled band is gone.
 */
class analogue
{
public:
    explicit analogue(const stream_setup& setup);

    //! Drops the samples that are still in the filters.
    void clear();

    //! In place. \p first is the first sample's number on the air.
    void pass(int64_t first, core::signal_view signal);

private:
    void filter(const std::vector<core::sample>& taps,
                core::span<core::sample> out) const;
    void mix(int64_t first, core::signal_view signal);

    int d_channels;
    double d_rate;
    double d_lo_turns; // per sample
    int d_delay;
    float d_leakage;
    std::vector<core::sample> d_taps;
    std::vector<core::sample> d_image_taps; // applied before the conjugation
    std::vector<synthesizer> d_synthesizers;
    std::vector<size_t> d_synthesizer_of; // each channel

    std::vector<core::sample> d_line; // the latest 2 * d_delay items, and then the input
    std::vector<core::sample> d_image;
    std::vector<core::sample> d_phasors;
};

} // namespace gr::gsfim::simulated_usrp

#endif
