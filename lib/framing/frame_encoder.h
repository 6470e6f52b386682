// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_ENCODER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_ENCODER_H

#include "framing/frame_plan.h"
#include "framing/payload_coders.h"
#include <gnuradio/gsfim/core/link_quality.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <cstdint>
#include <deque>
#include <vector>

namespace gr::gsfim::core {

//! Fits the users' bytes into frames, and turns them into the bits of subblocks.
class frame_encoder
{
public:
    //! \throws std::invalid_argument if the link cannot take a user's code or order.
    frame_encoder(const link_config& config, const frame_settings& settings);

    //! For the frames from now on.
    void set_format(int user, const mcs& scheme);

    //! The most bytes that a frame has for a user.
    size_t capacity(int user) const { return d_users[user].full.bytes; }

    //! The header of a frame with as many of each user's \p waiting bytes as fit.
    frame_header header_for(const std::vector<size_t>& waiting);

    //! The link with a user's constellation in this frame.
    const link_config& link_of(const frame_plan& plan, int user)
    {
        return d_users[user].coders.link_of(plan.header.users[user]);
    }

    //! The bits of a user that has bytes in the frame: one to a byte, for the whole
    //! payload.
    span<const uint8_t> encode(const frame_plan& plan, int user);
    //! What encode() returned last.
    span<const uint8_t> bits(int user) const { return d_users[user].bits; }

private:
    struct user_encoder {
        payload_coders coders;
        user_block full;
        std::vector<uint8_t> bits{};
    };

    std::deque<user_encoder> d_users;
};

} // namespace gr::gsfim::core

#endif
