// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_PACKET_OUTPUT_H
#define INCLUDED_GSFIM_BLOCKS_PACKET_OUTPUT_H

#include "blocks/messages.h"
#include "blocks/queued_block.h"
#include "coding/packets.h"
#include "threads/published.h"
#include <cstdint>
#include <utility>

namespace gr::gsfim {

//! A block that finds packets in bytes, and gives them out as messages and as a stream.
template <typename Interface>
class packet_output : public queued_block<Interface, uint8_t>
{
public:
    packet_counts counts() const override { return d_counts.get(); }

    bool start() override
    {
        skip_gap();
        d_tagged_loss = d_reader.counts().lost_bytes;
        return queued_block<Interface, uint8_t>::start();
    }

    //! A packet that the input's end has cut short is lost.
    bool stop() override
    {
        if (this->state_of_input(0).is_closed) {
            skip_gap();
        }
        return true;
    }

protected:
    packet_output() { this->message_port_register_out(d_port); }

    static io_signature::sptr optional_bytes() { return io_signature::make(0, 1, 1); }

    void read_packets(core::span<const uint8_t> bytes)
    {
        d_reader.read(bytes, [this](const core::packet& found) { deliver(found); });
        d_counts.set(d_reader.counts());
    }

    void skip_gap()
    {
        d_reader.skip_gap();
        d_counts.set(d_reader.counts());
    }

private:
    //! Ends early only if the downstream block left payloads unread. One that has read
    //! them all may just be done with this user, and to end then would end a channel
    //! model, and with it the other users.
    bool is_unwanted() const override
    {
        if (!this->have_readers_left()) {
            return false;
        }
        const buffer_sptr payloads = this->detail()->output(0);
        const thread::scoped_lock lock(*payloads->mutex());
        return payloads->space_available() < int(payloads->bufsize()) - 1;
    }

    void deliver(const core::packet& found)
    {
        const core::span<const uint8_t> payload = found.payload;
        const pmt::pmt_t position = pmt::from_uint64(found.position);
        if (!pmt::is_null(this->message_subscribers(d_port))) {
            const pmt::pmt_t facts =
                make_dict({ { "number", pmt::from_uint64(found.number) },
                            { "position", position } });
            this->message_port_pub(
                d_port,
                pmt::cons(facts, pmt::init_u8vector(payload.size(), payload.data())));
        }
        if (this->detail()->noutputs() > 0) {
            const uint64_t offset = this->next_offset();
            this->add_item_tag(
                0, offset, d_length_key, pmt::from_long(long(payload.size())));
            this->add_item_tag(0, offset, d_position_key, position);
            const uint64_t lost = d_reader.counts().lost_bytes;
            if (const uint64_t gap = lost - std::exchange(d_tagged_loss, lost); gap > 0) {
                this->add_item_tag(0, offset, d_gap_key, pmt::from_uint64(gap));
            }
            this->output().add(payload);
        }
    }

    const pmt::pmt_t d_port = pmt::mp("packets");
    const pmt::pmt_t d_length_key = pmt::mp("packet_len");
    const pmt::pmt_t d_position_key = pmt::mp("position");
    const pmt::pmt_t d_gap_key = pmt::mp("gap");
    uint64_t d_tagged_loss = 0; // in bytes
    core::packet_reader d_reader;
    core::published<packet_counts> d_counts;
};

} // namespace gr::gsfim

#endif
