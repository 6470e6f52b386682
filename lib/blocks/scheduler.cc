// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_tags.h"
#include "blocks/frame_window.h"
#include "blocks/scheduling_block.h"
#include "mapping/bit_packer.h"
#include <gnuradio/gsfim/scheduler.h>
#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

//! With 256-QAM, the largest constellation.
int most_coded_bytes(const link_config& config)
{
    const core::codebook& book = config.codebook();
    const int64_t subblocks =
        int64_t{ config.subblocks_per_symbol() } * config.symbols_per_frame();
    return int((subblocks * (book.index_bits() + 8 * book.active_entries()) + 7) / 8);
}

class scheduler_impl : public scheduling_block<scheduler>, public frame_window
{
public:
    scheduler_impl(const link_config& config, const frame_settings& settings)
        : block("scheduler", byte_ports(config.users()), byte_ports(config.users())),
          scheduling_block(config, settings),
          d_gain(pmt::from_double(settings.dac_gain(config)))
    {
        // Frames leave whole, so that no user's stream has to wait for another's.
        set_output_multiple(most_coded_bytes(config));
    }

    framer_counts counts() const override
    {
        framer_counts all = scheduling_block::counts();
        all.clipped_values = clipped_values();
        return all;
    }

    bool start() override
    {
        reset_window(d_plans);
        return scheduling_block::start();
    }

private:
    bool has_backlog() const override { return false; }
    bool may_plan() override { return has_room_for(d_plans, *d_logger); }
    int drain(gr_vector_void_star& /*outputs*/, int /*room*/) override
    {
        return WORK_CALLED_PRODUCE;
    }

    void send(const core::frame_plan& plan,
              gr_vector_void_star& outputs,
              int /*room*/) override
    {
        const pmt::pmt_t common = describe(plan);
        core::frame_encoder& encoder = frames().encoder();
        for (int user = 0; user < config().users(); ++user) {
            const frame_share share =
                share_of(plan.header, user, plan.header.payload_symbols);
            const core::span<uint8_t> bits = d_bits.extend(
                size_t(share.symbols) * encoder.link_of(plan, user).bits_per_symbol());
            if (share.bytes > 0) {
                std::copy_n(
                    encoder.encode(plan, user).begin(), bits.size(), bits.begin());
            }
            d_bits.pad();
            d_bytes.clear();
            d_bits.pack(d_bytes);
            std::copy(
                d_bytes.begin(), d_bytes.end(), static_cast<uint8_t*>(outputs[user]));
            add_item_tag(
                user, nitems_written(user), pmt::mp(plan_key), with_share(common, share));
            produce(user, int(d_bytes.size()));
        }
    }

    pmt::pmt_t describe(const core::frame_plan& plan)
    {
        if (std::exchange(d_design, plan.design) != plan.design) {
            d_weights = channel_to_pmt(*plan.weights);
        }
        const std::vector<uint8_t> header = core::pack_header(config(), plan.header);
        return make_dict({ { "scheduler", pmt::mp(symbol_name()) },
                           { "serial", pmt::from_uint64(d_plans++) },
                           { "padding", padding_to_pmt(plan.padding) },
                           { "window", pmt::from_long(frames().settings().window) },
                           { "gain", d_gain },
                           { "weights", d_weights },
                           { "header", pmt::init_u8vector(header.size(), header) },
                           { "time", pmt::from_double(plan.time) },
                           { "frame", pmt::from_uint64(plan.number) } });
    }

    uint64_t d_plans = 0; // of frames, and of silence
    pmt::pmt_t d_gain;
    std::optional<uint64_t> d_design;
    pmt::pmt_t d_weights; // of that design
    core::bit_packer d_bits;
    std::vector<uint8_t> d_bytes;
};

} // namespace

scheduler::sptr scheduler::make(const link_config& config, const frame_settings& settings)
{
    settings.require_valid(config);
    return gnuradio::make_block_sptr<scheduler_impl>(config, settings);
}

} // namespace gr::gsfim
