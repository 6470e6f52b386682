// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_HEADER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_HEADER_H

#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

constexpr uint32_t frame_number_mask = (1U << 24) - 1;

//! What is sent to one user in a frame fits either version of the header, since another
//! user's code may choose that. This limit is version 2's; version 1 can name twice as
//! much.
constexpr size_t max_block_bytes = (size_t{ 1 } << 19) - 1;

//! What a frame carries for one user.
struct user_block {
    size_t bytes = 0;
    int order = 4;
    int code = 0;           //!< channel_code::number()
    bool has_ended = false; //!< its last bytes were in an earlier frame
};

//! A frame has sounding symbols, a payload, or both.
struct frame_header {
    uint32_t number = 0;
    bool has_sounding = false;
    int payload_symbols = 0;
    std::vector<user_block> users;
};

constexpr int latest_header_version = 2;
//! The earliest header version that can name the code of this number.
int header_version_for(int code);

//! In bytes, with the CRC.
size_t header_size(const link_config& config);

//! It has version 2 only if a user with bytes has a code that version 1 cannot name.
//! \throws std::invalid_argument if a block is too large for that.
std::vector<uint8_t> pack_header(const link_config& config, const frame_header& header);

bool has_intact_crc(span<const uint8_t> header);

//! Nothing if the header is damaged, of another version or link, or describes a frame
//! that this link cannot have.
std::optional<frame_header> unpack_header(const link_config& config,
                                          span<const uint8_t> bytes);

} // namespace gr::gsfim::core

#endif
