// SPDX-License-Identifier: GPL-3.0-or-later
// The tags that carry a frame's description along a chain of single blocks.

#ifndef INCLUDED_GSFIM_BLOCKS_FRAME_TAGS_H
#define INCLUDED_GSFIM_BLOCKS_FRAME_TAGS_H

#include "blocks/messages.h"
#include "framing/frame_plan.h"
#include <gnuradio/tags.h>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim {

inline const char* const plan_key = "frame_plan"; //!< from the scheduler
inline const char* const info_key =
    "frame_info"; //!< from the synchronizer and the estimator

//! What both tags say of one user's share of a frame.
struct frame_share {
    int user;
    size_t bytes;
    int order;
    int symbols; //!< on the tagged stream
};

//! A tag needs an item, so a frame with nothing for a stream has one OFDM symbol on it.
frame_share share_of(const core::frame_header& header, int user, int symbols);
//! What the estimator passes on.
inline frame_share estimated_share(const core::frame_header& header, int user)
{
    return share_of(
        header, user, header.users[user].bytes > 0 ? header.payload_symbols : 0);
}

pmt::pmt_t with_share(const pmt::pmt_t& dict, const frame_share& share);
pmt::pmt_t with_symbols(const pmt::pmt_t& dict, int symbols);
//! \throws std::invalid_argument
frame_share share_in(const link_config& config, const pmt::pmt_t& dict);
//! \throws std::invalid_argument, with a remedy in its text, unless \p tag is a plan.
void require_plan(const pmt::pmt_t& tag);

pmt::pmt_t padding_to_pmt(const core::frame_padding& padding);
//! \throws std::invalid_argument
core::frame_padding padding_in(const pmt::pmt_t& plan);

//! The tags on the first sample of a frame or its padding, which is at \p offset. Silence
//! without a frame has no `frame` tag.
std::vector<tag_t>
radio_tags(uint64_t offset, size_t samples, double time, std::optional<uint64_t> frame);

} // namespace gr::gsfim

#endif
