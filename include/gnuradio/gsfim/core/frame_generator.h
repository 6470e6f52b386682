// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_FRAME_GENERATOR_H
#define INCLUDED_GSFIM_CORE_FRAME_GENERATOR_H

#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/core/rotation.h> // IWYU pragma: export
#include <gnuradio/gsfim/simulated_channel.h>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

class user_chain;

//! Where a simulation's time went, in seconds.
struct stage_times {
    double mapper = 0;   //!< from drawing the bits to interleaving
    double channel = 0;  //!< drawing the fading and the noise, and applying them
    double precoder = 0; //!< designing and applying it
    double detector = 0; //!< with any decoder
};

/*!
 * \brief Generates frames of random bits as each user's demapper would receive them, for
 * Monte Carlo simulations.
 *
 * They pass through the mapper, rotation, interleaver, precoder and fading of a
 * flowgraph, but stay in the frequency domain. A frame is a function of the channel's
 * seed and its own number. Each has its own realisation of the fading. With a Doppler
 * shift, the channel state information (CSI) is that of the frame's start, and ages
 * during the frame.
 */
class GSFIM_API frame_generator
{
public:
    //! The SNR of \p channel is not used: receive() takes the noise power.
    frame_generator(const link_config& config, const channel_settings& channel);

    //! The channel from which the frames are drawn.
    const simulated_channel& source() const { return d_source; }

    //! Makes a frame the present one, with the precoder designed for \p noise_power.
    void draw(uint64_t frame, float noise_power = 0);

    //! Sends the same frame again, if \p noise_power changes the precoder.
    void precode_for(float noise_power);

    //! As in ideal_knowledge.
    float leakage_power(int user) const { return d_known.leakage_power[user]; }
    const std::vector<int>& deficient_users() const { return d_known.deficient_users; }

    //! What was sent, one bit to a byte.
    span<const uint8_t> bits(int user) const { return d_users[user].bits; }

    //! The equivalent channel, in the order of the subblocks: of one OFDM symbol, or on
    //! `rayleigh` of all.
    const matrix_stack& channel(int user) const { return d_users[user].channel; }

    //! The subblocks, with the same noise at every power. Valid until the next call.
    const_signal_view receive(int user, float noise_power);

    //! Summed over all frames so far.
    const stage_times& times() const { return d_times; }

private:
    struct user_frame {
        std::vector<uint8_t> bits;
        matrix_stack channel;
        signal_buffer signal;
        signal_buffer unit_noise;
    };

    void send(uint64_t index, int user);
    void precode(float noise_power);
    void fade();

    link_config d_config;
    simulated_channel d_source;
    std::shared_ptr<user_chain> d_chain;
    precoder_design d_design;
    std::vector<user_frame> d_users;
    matrix_stack d_channel;
    float d_designed_noise_power = 0;
    uint64_t d_frame = 0;
    ideal_knowledge d_known;
    stage_times d_times;

    std::vector<uint8_t> d_bytes;
    signal_buffer d_streams;
    signal_buffer d_sent;
    signal_buffer d_faded;
    signal_buffer d_received;
};

} // namespace gr::gsfim::core

#endif
