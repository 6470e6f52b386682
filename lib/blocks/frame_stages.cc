// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks that add OFDM symbols to a scheduler's frames.

#include "base/checks.h"
#include "base/signal_math.h"
#include "blocks/frame_tags.h"
#include "blocks/queued_block.h"
#include "framing/frame_composer.h"
#include "framing/orthogonal_pilots.h"
#include <gnuradio/gsfim/frame_assembler.h>
#include <gnuradio/gsfim/pilot_inserter.h>
#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

//! Follows a scheduler's frames, OFDM symbol by OFDM symbol.
template <typename Interface>
class frame_stage : public queued_block<Interface, core::sample>
{
public:
    bool start() override
    {
        d_symbol = d_symbols = 0;
        return queued_block<Interface, core::sample>::start();
    }

protected:
    frame_stage(link_config config, int antennas)
        : queued_block<Interface, core::sample>(antennas),
          d_config(std::move(config)),
          d_antennas(antennas)
    {
        this->reserve_batches(d_config.data_subcarriers());
        this->reserve_input(d_config.data_subcarriers());
    }

    //! Writes what comes before the frame's input. Returns the plan to pass on.
    virtual pmt::pmt_t begin_frame(const pmt::pmt_t& plan, const frame_share& share) = 0;
    //! \p symbol counts the frame's input.
    virtual void take_symbol(int symbol, core::const_signal_view data) = 0;

    const link_config& config() const { return d_config; }

private:
    int least_input() const override { return d_config.data_subcarriers(); }

    int take(const void* input, int items, bool /*are_last*/) override
    {
        const int carriers = d_config.data_subcarriers();
        if (d_symbol == d_symbols && items >= carriers) {
            const pmt::pmt_t plan = this->next_tag(plan_key);
            require_plan(plan);
            const frame_share share = share_in(d_config, plan);
            const uint64_t first = this->next_offset();
            this->add_item_tag(0, first, pmt::mp(plan_key), begin_frame(plan, share));
            d_symbol = 0;
            d_symbols = share.symbols;
        }
        const auto in = input_view(input, items, d_antennas);
        int used = 0;
        for (; d_symbol < d_symbols && used + carriers <= items; used += carriers) {
            take_symbol(d_symbol++, in.slice(used, carriers));
        }
        return used;
    }

    link_config d_config;
    int d_antennas;
    int d_symbol = 0;
    int d_symbols = 0; // of the frame's input
};

class pilot_inserter_impl : public frame_stage<pilot_inserter>
{
public:
    explicit pilot_inserter_impl(const link_config& config)
        : block("pilot_inserter",
                antenna_ports(config.virtual_antennas()),
                antenna_ports(config.virtual_antennas())),
          frame_stage(config, config.virtual_antennas()),
          d_layout(config)
    {
    }

private:
    pmt::pmt_t begin_frame(const pmt::pmt_t& plan, const frame_share& share) override
    {
        const core::frame_header header = header_in(config(), plan);
        if (share.symbols != std::max(1, header.payload_symbols)) {
            core::refuse("this frame has its pilots already.");
        }
        if (std::exchange(d_user, share.user) != share.user) {
            d_pilots = core::orthogonal_pilots::for_user(config(), d_user).sent();
        }
        d_is_silent = share.bytes == 0;
        for (int symbol = 0; symbol < d_layout.pilot_symbols(header); ++symbol) {
            take_symbol(symbol, d_pilots[symbol]);
        }
        return with_symbols(plan, d_layout.pilot_symbols(header) + share.symbols);
    }

    void take_symbol(int /*symbol*/, core::const_signal_view data) override
    {
        if (d_is_silent) {
            core::write_zeros(output().extend(data.items()));
        } else {
            output().add(data);
        }
    }

    core::frame_layout d_layout;
    int d_user = -1;
    std::vector<core::signal_buffer> d_pilots; // that user's
    bool d_is_silent = false;
};

class frame_assembler_impl : public frame_stage<frame_assembler>
{
public:
    explicit frame_assembler_impl(const link_config& config)
        : block("frame_assembler",
                antenna_ports(config.tx_antennas()),
                antenna_ports(config.tx_antennas())),
          frame_stage(config, config.tx_antennas()),
          d_composer(config)
    {
        reserve_batches(int(d_composer.subcarriers()));
    }

private:
    pmt::pmt_t begin_frame(const pmt::pmt_t& plan, const frame_share& share) override
    {
        const core::frame_header header = header_in(config(), plan);
        const core::frame_layout& layout = d_composer.layout();
        d_first = layout.broadcast_symbols(header);
        d_end = layout.symbols(header);
        if (share.symbols != std::max(1, d_end - d_first)) {
            core::refuse(
                "this frame has {} OFDM symbols, and needs {}. Put one pilot inserter "
                "between each user's interleaver and the precoder.",
                share.symbols,
                d_end - d_first);
        }
        d_padding = padding_in(plan);
        add_silence(d_padding.before);
        if (!d_padding.is_all) {
            d_composer.begin(header);
            for (int symbol = 0; symbol < d_first; ++symbol) {
                d_composer.write_broadcast(symbol,
                                           output().extend(d_composer.subcarriers()));
            }
        }
        return make_dict({ { "assembled", pmt::PMT_T } },
                         with_symbols(plan, d_padding.around(d_end)));
    }

    void take_symbol(int symbol, core::const_signal_view data) override
    {
        if (d_first + symbol < d_end) {
            d_composer.write_body(
                d_first + symbol, data, output().extend(d_composer.subcarriers()));
        }
        if (d_first + symbol + 1 >= d_end) {
            add_silence(d_padding.after);
        }
    }

    void add_silence(int symbols)
    {
        core::write_zeros(output().extend(symbols * d_composer.subcarriers()));
    }

    core::frame_composer d_composer;
    int d_first = 0; // the frame's precoded symbols
    int d_end = 0;
    core::frame_padding d_padding;
};

} // namespace

pilot_inserter::sptr pilot_inserter::make(const link_config& config)
{
    return gnuradio::make_block_sptr<pilot_inserter_impl>(config);
}

frame_assembler::sptr frame_assembler::make(const link_config& config)
{
    return gnuradio::make_block_sptr<frame_assembler_impl>(config);
}

} // namespace gr::gsfim
