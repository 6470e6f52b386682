// SPDX-License-Identifier: GPL-3.0-or-later

// Packets in a stream of bytes. Each is a header, its payload and the payload's CRC-32.
// The header is the packet's number (4 bytes), its payload's position in the stream (5),
// its length (3) and their own CRC-32, all big-endian. A header of length 0 ends the
// stream.

#ifndef INCLUDED_GSFIM_CODING_PACKETS_H
#define INCLUDED_GSFIM_CODING_PACKETS_H

#include <gnuradio/gsfim/core/views.h>
#include <gnuradio/gsfim/packet_counts.h>
#include <cstdint>
#include <functional>
#include <vector>

namespace gr::gsfim::core {

class packet_writer
{
public:
    //! Adds a packet of 1 to max_packet_size bytes to \p stream.
    void write(span<const uint8_t> payload, std::vector<uint8_t>& stream);
    void write_end(std::vector<uint8_t>& stream) const { write_header(0, stream); }

private:
    void write_header(size_t length, std::vector<uint8_t>& stream) const;

    uint32_t d_number = 0;
    uint64_t d_position = 0;
};

struct packet {
    uint32_t number;
    uint64_t position; //!< how many bytes of payload were sent before it
    span<const uint8_t> payload;
};

//! Finds the packets by their headers, so it recovers from any loss or damage.
class packet_reader
{
public:
    using handler = std::function<void(const packet&)>;

    //! Takes the stream's next bytes, and hands over each intact packet.
    void read(span<const uint8_t> bytes, const handler& deliver);

    //! Says that bytes are missing here, so that a packet under way is not waited for.
    void skip_gap();

    const packet_counts& counts() const { return d_counts; }

private:
    struct header;
    void count_up_to(const header& found);
    void count_lost(size_t length);

    std::vector<uint8_t> d_waiting; // at most one packet
    size_t d_awaited_length = 0;    // of the packet at its front, if one is under way
    uint32_t d_number = 0;
    uint64_t d_position = 0;
    packet_counts d_counts;
};

} // namespace gr::gsfim::core

#endif
