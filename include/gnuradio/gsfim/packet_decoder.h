// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PACKET_DECODER_H
#define INCLUDED_GSFIM_PACKET_DECODER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/packet_counts.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Finds the packet encoder's intact packets, and counts the others as lost.
 *
 * - Input: the encoder's bytes, with any errors, gaps or padding.
 * - Message output `packets`: a protocol data unit (PDU) for each intact packet. Its
 *   `number` counts packets, and its `position` the bytes that were sent before it.
 * - Output, optional: the same payloads, each with the tags `packet_len` and `position`.
 *   Unlike messages, these wait for a slow reader.
 */
class GSFIM_API packet_decoder : virtual public block
{
public:
    using sptr = std::shared_ptr<packet_decoder>;
    static sptr make();

    virtual packet_counts counts() const = 0;
};

} // namespace gr::gsfim

#endif
