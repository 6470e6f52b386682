// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_PAYLOAD_OUTPUT_H
#define INCLUDED_GSFIM_BLOCKS_PAYLOAD_OUTPUT_H

#include "blocks/frame_input.h"
#include "blocks/packet_output.h"
#include "coding/block_code.h"
#include <cstdint>

namespace gr::gsfim {

//! A block that turns a user's frames into packets, and tells of each frame: what the
//! frame decoder and the payload decoder have in common.
template <typename Interface>
class payload_output : public frame_input<packet_output<Interface>>
{
    using base = frame_input<packet_output<Interface>>;

public:
    uint64_t undecodable_frames() const override { return d_refusals.dropped(); }
    pmt::pmt_t last_measurement() const override { return d_measurement.get(); }

    bool start() override
    {
        base::start();
        d_has_stopped = d_has_stopped && this->was_unlocked();
        if (d_has_stopped) {
            this->end();
        }
        return true;
    }

protected:
    payload_output(const link_config& config, bool stops_at_end)
        : base(config), d_stops_at_end(stops_at_end), d_measurement(pmt::make_dict())
    {
        this->message_port_register_out(d_port);
    }

    //! `decode(facts)` returns the frame's bytes for \p user, if it has any, and may add
    //! to the measurement. It throws std::invalid_argument for a payload that cannot be
    //! decoded.
    template <typename Decode>
    void deliver_frame(const core::frame_info& info, int user, Decode decode)
    {
        const core::user_block& block = info.header.users[user];
        if (info.header.number != d_next_frame || block.has_ended) {
            this->skip_gap();
        }
        d_next_frame = (info.header.number + 1) & core::frame_number_mask;

        d_last_payload = block.bytes > 0 ? block : d_last_payload;
        pmt::pmt_t facts = measurements_to_pmt(info);
        if (block.bytes > 0 && !d_refusals.attempt(*this->d_logger, [&] {
                this->read_packets(decode(facts));
            })) {
            this->skip_gap();
        }

        const packet_counts so_far = this->counts();
        facts = make_dict({ { "user", pmt::from_long(user) },
                            { "bytes", pmt::from_uint64(block.bytes) },
                            { "packets", pmt::from_uint64(so_far.packets) },
                            { "lost_packets", pmt::from_uint64(so_far.lost_packets) },
                            { "damaged_bytes", pmt::from_uint64(so_far.damaged_bytes) },
                            { "order", pmt::from_long(d_last_payload.order) },
                            { "code", pmt::mp(core::name_of_code(d_last_payload.code)) },
                            { "crc_failures", pmt::from_uint64(so_far.crc_failures) } },
                          facts);
        d_measurement.set(facts);
        this->message_port_pub(d_port, facts);

        if (d_stops_at_end && block.has_ended) {
            d_has_stopped = true;
            this->end();
        }
    }

private:
    const pmt::pmt_t d_port = pmt::mp("measurement");
    bool d_stops_at_end;
    core::published<pmt::pmt_t> d_measurement;
    uint32_t d_next_frame = 0;
    core::user_block d_last_payload{ 0, 0 };
    bool d_has_stopped = false; // at its stream's end
    update_guard d_refusals{ "a payload" };
};

} // namespace gr::gsfim

#endif
