// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_BUILDER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_BUILDER_H

#include "framing/training.h"
#include "framing/user_modulator.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Makes the samples of over-the-air frames, scaled for a DAC.
class frame_builder
{
public:
    //! \p settings must be valid for \p config.
    frame_builder(const link_config& config, const frame_settings& settings);

    const frame_layout& layout() const { return d_layout; }
    const user_modulator& user(int number) const { return d_users[number]; }

    //! The header of a frame with as many of each user's \p waiting bytes as fit.
    frame_header header_for(const std::vector<size_t>& waiting) const;

    /*!
     * \param header from header_for(), with its number and flags set
     * \param bytes where each user's begin
     * \param weights the precoder, for a frame with a payload
     * \param samples frame_layout::samples() of them
     * \return how many real and imaginary parts were clipped
     */
    size_t build(const frame_header& header,
                 const std::vector<const uint8_t*>& bytes,
                 const matrix_stack& weights,
                 signal_view samples);

private:
    void write_head(const frame_header& header, signal_view samples);
    void write_body_symbol(int symbol, const_signal_view data, signal_view body);

    link_config d_config;
    frame_layout d_layout;
    size_t d_clipped = 0; // in the frame under way
    std::vector<user_modulator> d_users;
    block_coder d_header_coder;
    matrix_stack d_beam;
    orthogonal_pilots d_sounding;
    tracking_pilots d_tracking;
    ofdm d_head_ofdm;
    ofdm d_body_ofdm;

    signal_buffer d_head; // the preamble and the header, before the beam
    std::vector<uint8_t> d_header_bits;
    signal_buffer d_streams;
    signal_buffer d_precoded;
    signal_buffer d_body_symbol;
};

} // namespace gr::gsfim::core

#endif
