// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/frame_input.h"
#include "reception/channel_estimator.h"
#include <gnuradio/gsfim/estimator.h>

namespace gr::gsfim {
namespace {

class estimator_impl : public frame_input<batching<estimator>>
{
public:
    estimator_impl(const link_config& config, int user)
        : block("estimator",
                antenna_ports(config.rx_antennas()),
                antenna_ports(config.rx_antennas())),
          frame_input(config),
          d_estimator(config, user),
          d_symbols(config.rx_antennas())
    {
        reserve_batches(2 * config.data_subcarriers());
        message_port_register_out(d_port);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = d_symbols.empty() && !has_reader_left(*this) ? 1 : 0;
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (has_reader_left(*this)) {
            return WORK_DONE;
        }
        if (d_symbols.empty() && gather(inputs[0], available[0])) {
            estimate();
        }
        return d_symbols.drain(outputs[0], noutput_items);
    }

private:
    int symbols_of(const core::frame_header& header) const override
    {
        return d_estimator.layout().body_symbols(header);
    }

    void estimate()
    {
        d_estimator.estimate(info(), symbols());
        if (info().header.has_sounding) {
            message_port_pub(d_port, report_to_pmt(d_estimator.report()));
        }
        const uint64_t first = nitems_written(0);
        add_item_tag(0, first, pmt::mp("frame_info"), info_to_pmt(config(), info()));
        const core::user_payload& payload = d_estimator.payload();
        if (payload.symbols.items() == 0) {
            d_symbols.tail().resize(size_t(config().data_subcarriers()) *
                                    config().rx_antennas());
            return;
        }
        add_item_tag(0, first, pmt::mp("channel"), channel_to_pmt(payload.channel));
        add_item_tag(
            0, first, pmt::mp("noise_power"), pmt::from_double(payload.noise_power));
        d_symbols.add(payload.symbols.values());
    }

    const pmt::pmt_t d_port = pmt::mp("report");
    core::channel_estimator d_estimator;
    backlog<core::sample> d_symbols;
};

} // namespace

estimator::sptr estimator::make(const link_config& config, int user)
{
    return gnuradio::make_block_sptr<estimator_impl>(config, user);
}

} // namespace gr::gsfim
