// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAME_SETTINGS_H
#define INCLUDED_GSFIM_FRAME_SETTINGS_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/link_config.h>
#include <cmath>
#include <vector>

namespace gr::gsfim {

//! How the base station sends its frames. Users learn what they need from each header.
struct GSFIM_API frame_settings {
    //! Each user's code, or one for all.
    std::vector<channel_code::sptr> codes = { channel_code::make("cc") };

    //! Each user's constellation order, or one for all; empty for the link's.
    std::vector<int> orders{};

    //! The digital back-off: how far an antenna's mean power lies below that of a
    //! full-scale tone. Real and imaginary parts beyond ±1 are clipped, and counted.
    double backoff_db = 15;

    //! \name In seconds
    //! @{
    //! The least time between two channel soundings, from which the users estimate and
    //! report their channel state information (CSI).
    double sounding_interval = 0.01;
    double max_report_age = 0.25; //!< from a sounding to the last frame that uses it

    //! A user's bytes wait this long for its next report. After that they are dropped
    //! until it returns. Without a radio's clock, an infinite patience lasts 1000 frames,
    //! so that every finite simulation ends.
    double patience = INFINITY;

    double start_time = 0; //!< the first frame's `tx_time`
    double burst_gap = 0;  //!< added between frames in `tx_time`; no samples fill it
    //! @}

    //! For a simulation of a moving channel. The framer waits for the reports of a
    //! sounding that is two frames old, so that their age does not depend on the
    //! flowgraph's buffers.
    bool waits_for_reports = false;

    //! Channel prediction: precode for the channel extrapolated from the users' reports,
    //! rather than for the last report.
    bool predict = true;

    //! \name For a radio
    //! @{
    //! Silence fills the time between frames, so that the samples are one stream without
    //! a gap. Without a clock, the radio's own pace then sets the time.
    bool continuous = false;
    //! For bursts: seconds of silence before each frame, in which a radio's transmitter
    //! comes on. One silent OFDM symbol then follows the frame too, and flushes its
    //! filters.
    double burst_padding = 0;
    //! Transmit windowing (weighted overlap and add): the samples over which OFDM symbols
    //! cross-fade with a raised cosine, or 0. It lowers the out-of-band emission, and
    //! uses up as many samples of the cyclic prefix.
    int window = 0;
    //! @}

    //! Link adaptation: choose each user's modulation and coding scheme for each frame,
    //! from its reports. #codes and #orders then only set the signal quality below which
    //! the users are served in turn (time division).
    bool adapt = false;

    //! \throws std::invalid_argument unless these settings suit \p config.
    void require_valid(const link_config& config) const;

    //! The #window that the radio programs use: 3/8 of the cyclic prefix.
    static int usual_window(const link_config& config);

    //! The most seconds from the start of one frame to that of the next.
    //! \throws std::invalid_argument for a grid that cannot carry frames.
    double longest_frame(const link_config& config) const;

    //! The factor from the OFDM modulator's output to the input of the digital-to-analog
    //! converter (DAC).
    float dac_gain(const link_config& config) const;
};

} // namespace gr::gsfim

#endif
