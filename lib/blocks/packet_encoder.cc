// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/messages.h"
#include "blocks/queued_block.h"
#include "blocks/update_guard.h"
#include "coding/byte_grouper.h"
#include "coding/packets.h"
#include <gnuradio/gsfim/packet_encoder.h>
#include <atomic>
#include <cstdint>

namespace gr::gsfim {
namespace {

class packet_encoder_impl : public queued_block<packet_encoder, uint8_t>
{
public:
    explicit packet_encoder_impl(size_t packet_size)
        : block("packet_encoder", io_signature::make(0, 1, 1), byte_ports()),
          d_payloads(packet_size)
    {
        reserve_input(packet_size); // for an error counter on the same source
        reserve_batches(1 << 13);   // so that the framer finds whole frames waiting
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { enqueue(message); });
    }

    void finish() override
    {
        _post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::mp(1)));
    }
    uint64_t packets() const override { return d_packets; }
    uint64_t dropped_packets() const override { return d_guard.dropped(); }

    bool start() override
    {
        queued_block::start();
        d_payloads.clear();
        if (was_unlocked() && d_was_finished) { // which the scheduler forgets
            finish();
        }
        return true;
    }

    bool stop() override
    {
        d_was_finished = finished();
        return true;
    }

private:
    int take(const void* input, int items, bool are_last) override
    {
        d_payloads.add(input_bytes(input, items),
                       are_last,
                       [this](core::span<const uint8_t> payload) { write(payload); });
        if (are_last) {
            // The scheduler may hand over a source's end before its last messages.
            while (const pmt::pmt_t message = delete_head_nowait(d_port)) {
                enqueue(message);
            }
            d_writer.write_end(output().tail());
        }
        return items;
    }

    void enqueue(const pmt::pmt_t& message)
    {
        d_guard.attempt(*d_logger, [&] {
            const core::span<const uint8_t> payload = bytes_in(message);
            if (payload.empty() || payload.size() > max_packet_size) {
                core::refuse("a packet must be a vector of 1 to {} bytes.",
                             max_packet_size);
            }
            if (has_ended() || output().items() + payload.size() > max_queued_bytes) {
                core::refuse("it came {}.",
                             has_ended() ? "after the stream's end"
                                         : "faster than the link sends");
            }
            write(payload);
        });
    }

    void write(core::span<const uint8_t> payload)
    {
        d_writer.write(payload, output().tail());
        ++d_packets;
    }

    const pmt::pmt_t d_port = pmt::mp("packets");
    core::byte_grouper d_payloads;
    core::packet_writer d_writer;
    bool d_was_finished = false;
    std::atomic<uint64_t> d_packets{ 0 };
    update_guard d_guard{ "a packet" };
};

} // namespace

packet_encoder::sptr packet_encoder::make(int packet_size)
{
    core::require_range("the packet size in bytes", packet_size, 1, max_packet_size);
    return gnuradio::make_block_sptr<packet_encoder_impl>(packet_size);
}

} // namespace gr::gsfim
