// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/signal_math.h"
#include "blocks/frame_input.h"
#include "reception/channel_estimator.h"
#include <gnuradio/gsfim/estimator.h>
#include <cstdint>

namespace gr::gsfim {
namespace {

class estimator_impl : public frame_input<queued_block<estimator, core::sample>>
{
public:
    estimator_impl(const link_config& config, int user)
        : block("estimator",
                antenna_ports(config.rx_antennas()),
                antenna_ports(config.rx_antennas())),
          frame_input(config, config.rx_antennas()),
          d_estimator(config, user)
    {
        reserve_batches(2 * config.data_subcarriers());
        message_port_register_out(d_port);
        message_port_register_in(pmt::mp("measurement"));
        set_msg_handler(pmt::mp("measurement"), [this](const pmt::pmt_t& facts) {
            d_refusals.attempt(*d_logger,
                               [&] { d_estimator.take_fate(fate_in(facts, "frame")); });
        });
    }

private:
    size_t frame_items() override
    {
        return size_t(d_estimator.layout().body_symbols(info().header)) *
               config().data_subcarriers();
    }

    void take_frame() override
    {
        d_estimator.estimate(info(), symbols());
        if (info().header.has_sounding) {
            message_port_pub(d_port, report_to_pmt(d_estimator.report()));
        }
        const uint64_t first = next_offset();
        add_item_tag(
            0,
            first,
            pmt::mp(info_key),
            with_share(info_to_pmt(config(), info()),
                       estimated_share(info().header, d_estimator.report().user)));
        const core::user_payload& payload = d_estimator.payload();
        if (payload.symbols.items() == 0) {
            core::write_zeros(output().extend(config().data_subcarriers()));
            return;
        }
        add_item_tag(0, first, pmt::mp("channel"), channel_to_pmt(payload.channel));
        add_item_tag(
            0, first, pmt::mp("noise_power"), pmt::from_double(payload.noise_power));
        output().add(payload.symbols);
    }

    const pmt::pmt_t d_port = pmt::mp("report");
    core::channel_estimator d_estimator;
    update_guard d_refusals{ "a measurement" };
};

} // namespace

estimator::sptr estimator::make(const link_config& config, int user)
{
    return gnuradio::make_block_sptr<estimator_impl>(config, user);
}

} // namespace gr::gsfim
