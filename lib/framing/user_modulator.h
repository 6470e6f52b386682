// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_USER_MODULATOR_H
#define INCLUDED_GSFIM_FRAMING_USER_MODULATOR_H

#include "framing/orthogonal_pilots.h"
#include <gnuradio/gsfim/core/rotation.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! One user's share of a frame, before the precoder: its pilots and its payload.
class user_modulator
{
public:
    //! \throws std::invalid_argument if the link cannot take the user's code or order.
    user_modulator(const link_config& config, const frame_settings& settings, int user);

    //! As many of \p bytes as a frame holds, and how they are sent.
    user_block block_for(size_t bytes) const;
    int symbols_for(size_t bytes) const { return int(d_coder.symbols_for(bytes)); }

    //! Writes its columns of \p streams: the pilot symbols, and then \p bytes on the
    //! rest.
    void write(span<const uint8_t> bytes, signal_view streams);

    //! What the last payload's subblocks carry, one to a byte.
    span<const uint8_t> bits() const { return d_bits; }

private:
    link_config d_config; // with this user's order
    int d_user;
    int d_code;
    block_coder d_coder;
    size_t d_capacity;
    rotation d_rotation;
    std::vector<signal_buffer> d_pilots;
    std::vector<uint8_t> d_bits;
    signal_buffer d_symbol;
    signal_buffer d_rotated;
};

} // namespace gr::gsfim::core

#endif
