// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_BUILDER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_BUILDER_H

#include "framing/body_modulator.h"
#include "framing/user_modulator.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <cstdint>
#include <deque>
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
    size_t write_head(const frame_header& header, signal_view samples);
    void write_streams(const frame_header& header,
                       const std::vector<const uint8_t*>& bytes);
    size_t write_precoded(body_modulator& modulator,
                          const matrix_stack& weights,
                          int sounding,
                          int first,
                          int end,
                          signal_view body);

    link_config d_config;
    frame_layout d_layout;
    std::vector<user_modulator> d_users;
    block_coder d_header_coder;
    matrix_stack d_beam;
    std::vector<signal_buffer> d_sounding_symbols;
    ofdm d_head_ofdm;
    std::deque<body_modulator> d_body; // one for each thread

    signal_buffer d_head; // the preamble and the header, before the beam
    std::vector<uint8_t> d_header_bits;
    signal_buffer d_streams;
    signal_buffer d_precoded;
};

} // namespace gr::gsfim::core

#endif
