// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PACKET_ENCODER_H
#define INCLUDED_GSFIM_PACKET_ENCODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/packet_counts.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Turns one user's packets into a stream of bytes, with sequence numbers and
 * cyclic redundancy checks (CRCs).
 *
 * - Message input `packets`: protocol data units (PDUs), or bare byte vectors, of 1 to
 *   #max_packet_size bytes. Others are dropped and counted, and so are those that find
 *   #max_queued_bytes waiting.
 * - Input, optional: bytes, which are cut into packets. Only the last may be shorter.
 * - Output: bytes for the framer, or for the fec_encoder. A packet grows by 20 bytes.
 *
 * The stream ends, with a mark that says so, when the input does. Without an input it
 * ends when the source of the messages does, or on finish().
 */
class GSFIM_API packet_encoder : virtual public block
{
public:
    using sptr = std::shared_ptr<packet_encoder>;

    //! How much may wait for the link before messages are dropped.
    static constexpr size_t max_queued_bytes = size_t{ 64 } << 20;

    //! \p packet_size is for the input. \throws std::invalid_argument
    static sptr make(int packet_size = 500);

    //! Ends the stream after the packets that have been posted.
    virtual void finish() = 0;

    //! How many have been taken, from messages and from the input.
    virtual uint64_t packets() const = 0;

    //! How many messages were refused, and logged.
    virtual uint64_t dropped_packets() const = 0;
};

} // namespace gr::gsfim

#endif
