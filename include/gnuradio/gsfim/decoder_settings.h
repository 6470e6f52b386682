// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DECODER_SETTINGS_H
#define INCLUDED_GSFIM_DECODER_SETTINGS_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/detector_settings.h>

namespace gr::gsfim {

//! How a user decodes its frames.
struct decoder_settings {
    detector_settings detector{ "iterative" };

    //! Decode from log-likelihood ratios (LLRs), if the detector has them, rather than
    //! from hard decisions.
    bool soft = true;

    //! For frames whose header names a code that is not built in.
    channel_code::sptr custom_code{};

    //! End the flowgraph's stream once the base station says that this user's has ended.
    bool stop_at_end = false;

    //! Real-time operation: the samples come from a radio, which cannot wait. While
    //! frames queue up, they get fewer detector and decoder iterations and no sphere
    //! searches, so the result depends on the computer's load.
    bool live = false;
};

} // namespace gr::gsfim

#endif
