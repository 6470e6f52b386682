// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_COMPOSER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_COMPOSER_H

#include "framing/training.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Lays out a frame's OFDM symbols on the transmit antennas, in the frequency
 * domain.
 *
 * A symbol has the subcarriers of frame_layout::body_frequencies(): the data subcarriers,
 * and the tracking pilots on either side.
 */
class frame_composer
{
public:
    //! \throws std::invalid_argument for a grid that cannot carry frames.
    explicit frame_composer(const link_config& config);

    const frame_layout& layout() const { return d_layout; }
    size_t subcarriers() const { return d_layout.body_frequencies().size(); }

    //! Encodes the header, for write_broadcast().
    void begin(const frame_header& header);

    //! \name Symbols are counted from the frame's start. Several threads may call these.
    //! @{
    //! One of the first frame_layout::broadcast_symbols().
    void write_broadcast(int symbol, signal_view out) const;
    //! One of the body, from its \p data subcarriers.
    void write_body(int symbol, const_signal_view data, signal_view out) const;
    //! @}

private:
    link_config d_config;
    frame_layout d_layout;
    block_coder d_header_coder;
    matrix_stack d_beam;
    tracking_pilots d_tracking;
    std::vector<signal_buffer> d_sounding;
    signal_buffer d_head; // the preamble and the header, before the beam
    std::vector<uint8_t> d_header_bits;
};

} // namespace gr::gsfim::core

#endif
