// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PACKET_COUNTS_H
#define INCLUDED_GSFIM_PACKET_COUNTS_H

#include <cstddef>
#include <cstdint>

namespace gr::gsfim {

//! The largest payload of a packet, in bytes.
constexpr size_t max_packet_size = 65536;

//! What became of one user's packets. A loss shows when a later packet, or the end of the
//! stream, arrives.
struct packet_counts {
    uint64_t packets = 0; //!< that arrived intact
    uint64_t bytes = 0;   //!< in those
    uint64_t lost_packets = 0;
    uint64_t lost_bytes = 0;
    uint64_t crc_failures = 0; //!< the lost ones that came whole, but damaged
    uint64_t restarts = 0;     //!< how often the sender's numbering restarted
    bool has_ended = false;    //!< the stream's end was seen, so the counts are complete
    //! Bytes that arrived, but in no intact packet. Unlike a loss, they show at once.
    uint64_t damaged_bytes = 0;
};

} // namespace gr::gsfim

#endif
