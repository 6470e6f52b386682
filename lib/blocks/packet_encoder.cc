// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/channel_updates.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "coding/packets.h"
#include <gnuradio/gsfim/packet_codec.h>

namespace gr::gsfim {
namespace {

class packet_encoder_impl : public batching<packet_encoder>
{
public:
    explicit packet_encoder_impl(size_t packet_size)
        : block("packet_encoder", io_signature::make(0, 1, 1), byte_ports()),
          d_packet_size(packet_size)
    {
        set_tag_propagation_policy(TPP_DONT);
        reserve_batches(1 << 13); // so that the framer finds whole frames waiting
        message_port_register_in(d_port);
        set_msg_handler(d_port, [this](const pmt::pmt_t& message) { take(message); });
    }

    void finish() override
    {
        _post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::mp(1)));
    }
    uint64_t packets() const override { return d_packets; }
    uint64_t dropped_packets() const override { return d_guard.dropped(); }

    bool start() override
    {
        d_has_ended = d_has_ended && !d_stream.empty();
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        for (int& count : required) {
            count = d_stream.empty() && !detail()->input(0)->done() ? 1 : 0;
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_stream.empty() && d_has_ended) {
            return WORK_DONE;
        }
        if (d_stream.empty() && !inputs.empty()) {
            cut_into_packets(input_bytes(inputs[0], available[0]));
            if (is_all_input(*this, 0, available[0])) {
                end_stream();
            }
            consume_each(available[0]);
        } else if (d_stream.empty() && finished()) {
            end_stream();
        }
        return d_stream.drain(outputs[0], noutput_items);
    }

private:
    void take(const pmt::pmt_t& message)
    {
        d_guard.attempt(*d_logger, [&] {
            const core::span<const uint8_t> payload = bytes_in(message);
            if (payload.empty() || payload.size() > max_packet_size) {
                core::refuse("a packet must be a vector of 1 to {} bytes.",
                             max_packet_size);
            }
            if (d_has_ended || d_stream.items() + payload.size() > max_queued_bytes) {
                core::refuse("it came {}.",
                             d_has_ended ? "after the stream's end"
                                         : "faster than the link sends");
            }
            write(payload);
        });
    }

    void cut_into_packets(core::span<const uint8_t> bytes)
    {
        for (size_t first = 0; first < bytes.size();) {
            const size_t count =
                std::min(bytes.size() - first, d_packet_size - d_partial.size());
            d_partial.insert(d_partial.end(), &bytes[first], &bytes[first] + count);
            first += count;
            if (d_partial.size() == d_packet_size) {
                write(d_partial);
                d_partial.clear();
            }
        }
    }

    void write(core::span<const uint8_t> payload)
    {
        d_writer.write(payload, d_stream.tail());
        ++d_packets;
    }

    void end_stream()
    {
        // The scheduler may hand over a source's end before its last messages.
        while (const pmt::pmt_t message = delete_head_nowait(d_port)) {
            take(message);
        }
        if (!d_partial.empty()) {
            write(std::exchange(d_partial, {}));
        }
        d_writer.write_end(d_stream.tail());
        d_has_ended = true;
    }

    const pmt::pmt_t d_port = pmt::mp("packets");
    size_t d_packet_size;
    core::packet_writer d_writer;
    std::vector<uint8_t> d_partial;
    backlog<uint8_t> d_stream;
    bool d_has_ended = false;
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
