// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_CHANNEL_FILTER_H
#define INCLUDED_GSFIM_RECEPTION_CHANNEL_FILTER_H

#include "base/sample_queue.h"
#include "framing/frame_layout.h"
#include "ofdm/antenna_fft.h"
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief A low-pass filter against adjacent-channel interference, which runs only while
 * there is some.
 *
 * Its passband is flat and its delay is taken out, so it can come and go within a frame.
 * While it runs, it holds back half its length of samples.
 */
class channel_filter
{
public:
    channel_filter(const link_config& config, const frame_layout& layout);

    //! Appends to \p out. What it gives does not depend on how the input is split.
    void push(const_signal_view samples, sample_queue& out);

    //! Appends what it holds back, unfiltered.
    void flush(sample_queue& out);

    //! Starts a new stream. Call flush() first.
    void restart();

private:
    void take(const_signal_view samples, sample_queue& out);
    void release(size_t count, sample_queue& out);
    bool hears_a_neighbour();
    signal_view last_items(size_t count);

    int d_antennas;
    size_t d_interval; // of samples between two looks at the spectrum
    std::vector<float> d_taps;
    std::vector<float> d_window;
    int d_band_bins; // of that spectrum, on each side of DC
    antenna_fft d_fft;
    signal_buffer d_windowed;
    signal_buffer d_spectrum;

    sample_queue d_recent; // the input's last items: the taps' length, or more
    size_t d_held = 0;     // of those
    size_t d_until_look = 0;
    int d_looks_left = 0; // until the filter switches off
};

} // namespace gr::gsfim::core

#endif
