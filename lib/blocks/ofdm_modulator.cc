// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/frame_tags.h"
#include "blocks/frame_window.h"
#include "blocks/stream_block.h"
#include "framing/dac_modulator.h"
#include "framing/symbol_window.h"
#include <gnuradio/gsfim/ofdm_modulator.h>
#include <algorithm>
#include <cstdint>
#include <optional>

namespace gr::gsfim {
namespace {

// The stream is one endless stretch of data subcarriers, or a frame assembler's frames.
class ofdm_modulator_impl : public stream_block<ofdm_modulator>
{
public:
    explicit ofdm_modulator_impl(const link_config& config)
        : block("ofdm_modulator",
                antenna_ports(config.tx_antennas()),
                antenna_ports(config.tx_antennas())),
          d_config(config),
          d_length(config.samples_per_symbol()),
          d_ofdm(config)
    {
        set_output_multiple(config.samples_per_symbol());
        set_relative_rate(d_length, config.data_subcarriers());
        set_tag_propagation_policy(TPP_CUSTOM);
        reserve_batches(config.samples_per_symbol());
    }

    bool start() override
    {
        d_mapping = { d_ofdm.subcarriers(), d_length };
        d_end = 0;
        return stream_block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = int(d_mapping.items_in);
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        return guarded([&] {
            if (nitems_written(0) == d_end) {
                begin_stretch();
            }
            const auto symbols =
                std::min<uint64_t>({ noutput_items / d_length,
                                     (d_end - nitems_written(0)) / d_length,
                                     available[0] / d_mapping.items_in });
            const auto in = input_view(
                inputs[0], symbols * d_mapping.items_in, d_config.tx_antennas());
            const auto out =
                output_view(outputs[0], symbols * d_length, d_config.tx_antennas());
            if (d_end == endless) {
                d_ofdm.modulate(in, out);
            } else {
                modulate_frame(in, out);
            }
            pass_tags(nitems_read(0), nitems_read(0) + in.items(), d_mapping, plan_key);
            consume_each(int(in.items()));
            return int(out.items());
        });
    }

private:
    static constexpr uint64_t endless = UINT64_MAX;

    void begin_stretch()
    {
        d_plan = next_tag(plan_key);
        if (d_end == 0 && pmt::is_null(d_plan)) {
            d_end = endless;
            return;
        }
        require_plan(d_plan);
        const int symbols = share_in(d_config, d_plan).symbols;
        if (const auto gain = float(number_of(d_plan, "gain"));
            !d_dac || gain != d_gain) {
            d_dac.emplace(d_config, d_gain = gain);
        }
        if (const auto length =
                int(whole_number_of(d_plan, "window", d_config.prefix_length()));
            d_end == 0 || length != d_window.length()) {
            d_window = core::symbol_window(d_config, std::max(0, length));
        }
        const core::frame_padding padding = padding_in(d_plan);
        if (pmt::is_null(entry_of(d_plan, "assembled"))) {
            core::refuse("this frame has no preamble. Put a frame assembler between the "
                         "precoder and this block.");
        }
        d_mapping = { d_dac->subcarriers(), d_length, nitems_read(0), d_end };
        d_serial = whole_number_of(d_plan, "serial", 0x1p53);
        const uint64_t frame = whole_number_of(d_plan, "frame", 0x1p53);
        for (const tag_t& tag :
             radio_tags(d_end,
                        symbols * d_length,
                        number_of(d_plan, "time"),
                        padding.is_all ? std::nullopt : std::optional(frame))) {
            add_item_tag(0, tag);
        }
        d_end += symbols * d_length;
    }

    void modulate_frame(core::const_signal_view in, core::signal_view out)
    {
        d_clipped += d_dac->modulate(in, out);
        d_window.apply(out);
        if (nitems_written(0) + out.items() != d_end) {
            return;
        }
        if (const auto window = frame_window::find(entry_of(d_plan, "scheduler"))) {
            window->note_sent(
                d_serial, d_clipped, detail()->input(0), int(d_mapping.items_in));
        }
        d_clipped = 0;
    }

    link_config d_config;
    uint64_t d_length; // of an OFDM symbol
    core::ofdm d_ofdm;
    item_mapping d_mapping; // these two are the stretch's
    uint64_t d_end = 0;

    std::optional<core::dac_modulator> d_dac; // the rest is for frames
    core::symbol_window d_window{ d_config, 0 };
    float d_gain = 0;
    pmt::pmt_t d_plan;
    uint64_t d_serial = 0;
    size_t d_clipped = 0;
};

} // namespace

ofdm_modulator::sptr ofdm_modulator::make(const link_config& config)
{
    return gnuradio::make_block_sptr<ofdm_modulator_impl>(config);
}

} // namespace gr::gsfim
