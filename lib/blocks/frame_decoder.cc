// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/displays.h"
#include "blocks/frame_input.h"
#include "blocks/packet_output.h"
#include "reception/payload_decoder.h"
#include <gnuradio/gsfim/frame_decoder.h>
#include <atomic>
#include <optional>

namespace gr::gsfim {
namespace {

class frame_decoder_impl : public frame_input<packet_output<frame_decoder>>
{
public:
    frame_decoder_impl(const link_config& config,
                       int user,
                       const decoder_settings& settings)
        : block("frame_decoder", antenna_ports(config.rx_antennas()), optional_bytes()),
          frame_input(config),
          d_user(user),
          d_settings(settings),
          d_decoder(std::make_shared<core::payload_decoder>(config, user, settings)),
          d_measurement(pmt::make_dict())
    {
        message_port_register_out(d_measurement_port);
    }

    void set_detector(const detector_settings& detector) override
    {
        decoder_settings settings = d_settings;
        settings.detector = detector;
        d_decoder.set(
            std::make_shared<core::payload_decoder>(config(), d_user, settings));
    }

    uint64_t undecodable_frames() const override { return d_refusals.dropped(); }
    uint64_t budget_hits() const override { return d_budget_hits; }
    pmt::pmt_t last_measurement() const override { return d_measurement.get(); }

    bool start() override
    {
        frame_input::start();
        d_has_stopped = d_has_stopped && was_unlocked();
        if (d_has_stopped) {
            end();
        }
        return true;
    }

private:
    int symbols_of(const core::frame_header& header) const override
    {
        return estimated_symbols(header, d_user);
    }

    void take_frame() override
    {
        const core::frame_header& header = info().header;
        const core::user_block& own = header.users[d_user];
        if (header.number != d_next_frame || own.has_ended) {
            skip_gap();
        }
        d_next_frame = (header.number + 1) & core::frame_number_mask;

        std::optional<double> evm;
        if (own.bytes > 0 &&
            !d_refusals.attempt(*d_logger, [&] { evm = decode_payload(own); })) {
            skip_gap();
        }
        publish_measurement(own, evm);
        if (d_settings.stop_at_end && own.has_ended) {
            d_has_stopped = true;
            end();
        }
    }

    //! Returns the EVM.
    double decode_payload(const core::user_block& own)
    {
        const core::user_payload payload{
            symbols(),
            channel_from_pmt(tag_value("channel"), config().equivalent_channel_shape()),
            float(number_from_pmt(tag_value("noise_power"), "noise_power"))
        };
        const auto decoder = d_decoder.get();
        read_packets(decoder->decode(own, payload));
        d_budget_hits += decoder->budget_hits();
        if (d_displays.are_due()) {
            d_displays.show(decoder->probe());
        }
        return decoder->probe().evm();
    }

    void publish_measurement(const core::user_block& own, std::optional<double> evm)
    {
        const packet_counts so_far = counts();
        pmt::pmt_t facts =
            make_dict({ { "user", pmt::from_long(d_user) },
                        { "bytes", pmt::from_uint64(own.bytes) },
                        { "packets", pmt::from_uint64(so_far.packets) },
                        { "lost_packets", pmt::from_uint64(so_far.lost_packets) },
                        { "crc_failures", pmt::from_uint64(so_far.crc_failures) } },
                      measurements_to_pmt(info()));
        if (evm) {
            facts = make_dict({ { "evm", pmt::from_double(*evm) } }, facts);
        }
        d_measurement.set(facts);
        message_port_pub(d_measurement_port, facts);
    }

    const pmt::pmt_t d_measurement_port = pmt::mp("measurement");
    int d_user;
    decoder_settings d_settings;
    core::published<std::shared_ptr<core::payload_decoder>> d_decoder;
    core::published<pmt::pmt_t> d_measurement;
    uint32_t d_next_frame = 0;
    bool d_has_stopped = false; // at its stream's end
    std::atomic<uint64_t> d_budget_hits{ 0 };
    update_guard d_refusals{ "a payload" };
    displays d_displays{ *this };
};

} // namespace

frame_decoder::sptr
frame_decoder::make(const link_config& config, int user, const decoder_settings& settings)
{
    return gnuradio::make_block_sptr<frame_decoder_impl>(config, user, settings);
}

} // namespace gr::gsfim
