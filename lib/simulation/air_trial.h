// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATION_AIR_TRIAL_H
#define INCLUDED_GSFIM_SIMULATION_AIR_TRIAL_H

#include "framing/frame_builder.h"
#include "framing/serving_precoder.h"
#include "reception/frame_synchronizer.h"
#include "reception/payload_decoder.h"
#include <gnuradio/gsfim/core/propagation.h>

namespace gr::gsfim::core {

//! What became of one user's share of a frame.
struct air_outcome {
    bool was_found = false;        //!< both its sounding and its frame
    bool is_intact = false;        //!< all its decoded bytes are right
    span<const uint8_t> sent_bits; //!< these two are the subblocks', if it was found
    span<const uint8_t> detected_bits;
    uint64_t budget_hits = 0;
};

/*!
 * \brief The whole over-the-air loop in the time domain, on one draw of the fading.
 *
 * The users receive a sounding frame and report, and are then sent one full frame. The
 * outcome depends on the seed, the draw and the SNR alone.
 */
class air_trial
{
public:
    //! \p report_age is from the start of one frame to that of the other, in seconds.
    //! They are at least back to back. \throws std::invalid_argument
    air_trial(const link_config& config,
              const channel_settings& channel,
              const frame_settings& frames,
              const decoder_settings& decoding,
              double report_age);

    //! One for each user, valid until the next call.
    const std::vector<air_outcome>& run(uint64_t draw, double snr_db);

private:
    struct terminal {
        frame_synchronizer synchronizer;
        channel_estimator estimator;
        payload_decoder decoder;
        std::vector<uint8_t> bytes{};
        std::vector<sample> body{};
        std::optional<frame_info> frame{};
    };

    //! Leaves each terminal with the frame, estimated, if it was found.
    void
    send(const frame_header& header, const matrix_stack& weights, uint64_t first_symbol);

    link_config d_config;
    simulated_channel::sptr d_channel;
    propagation d_air;
    frame_builder d_builder;
    serving_precoder d_precoder;
    uint64_t d_age;         // in OFDM symbols
    size_t d_flush_symbols; // of silence, to bring a frame's end through the delays
    std::vector<std::unique_ptr<terminal>> d_users;
    std::vector<sample> d_samples;
    std::vector<air_outcome> d_outcomes;
};

} // namespace gr::gsfim::core

#endif
