// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/chain_block.h"
#include "blocks/frame_tags.h"
#include "blocks/stream_block.h"
#include "config/order_variants.h"
#include "spreading/user_chain.h"
#include <gnuradio/gsfim/mapper.h>
#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim {
namespace {

// A byte is consumed once all its bits are mapped. A stretch is a part of the stream with
// one constellation: all of it, or one of a scheduler's frames.
class mapper_impl : public stream_block<mapper>
{
public:
    //! With \p runs_chain it also rotates and interleaves.
    mapper_impl(const link_config& config, bool runs_chain)
        : block("mapper", byte_ports(), antenna_ports(config.virtual_antennas())),
          d_config(config),
          d_links(config),
          d_group(runs_chain ? config.data_subcarriers() : config.subblock_size()),
          d_book(&d_config.codebook())
    {
        if (runs_chain) {
            d_chain.emplace(config);
        }
        set_output_multiple(int(d_group));
        set_relative_rate(uint64_t{ 8 } * config.subblock_size(),
                          config.bits_per_subblock());
        set_tag_propagation_policy(TPP_CUSTOM);
        reserve_batches(config.data_subcarriers());
    }

    bool start() override
    {
        d_end = 0;
        return stream_block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const uint64_t bytes =
            nitems_written(0) == d_end
                ? 1
                : (bits_mapped() + group_bits() + 7) / 8 - nitems_read(0);
        required[0] = state_of_input(0).is_closed ? 0 : int(bytes);
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        return guarded([&]() -> int {
            if (nitems_written(0) == d_end) {
                if (available[0] == 0) {
                    return is_all_input(0, 0) ? WORK_DONE : 0;
                }
                begin_stretch();
            }
            return map(
                input_bytes(inputs[0], available[0]),
                output_view(outputs[0], noutput_items, d_config.virtual_antennas()));
        });
    }

private:
    static constexpr uint64_t endless = UINT64_MAX;

    void begin_stretch()
    {
        const pmt::pmt_t plan = next_tag(plan_key);
        if (d_end == 0 && pmt::is_null(plan)) {
            d_book = &d_config.codebook();
            d_end = endless;
        } else {
            require_plan(plan);
            const frame_share share = share_in(d_config, plan);
            d_book = &d_links(share.order).codebook();
            d_end += uint64_t(share.symbols) * d_config.data_subcarriers();
        }
        d_mapping = { group_bits(), 8 * d_group, nitems_read(0), nitems_written(0) };
    }

    int map(core::span<const uint8_t> bytes, core::signal_view room)
    {
        const uint64_t first = bits_mapped();
        uint64_t end = 8 * (nitems_read(0) + bytes.size());
        if (is_all_input(0, int(bytes.size()))) {
            const uint64_t padding = d_end == endless ? d_config.bits_per_frame() : 1;
            end = (end + padding - 1) / padding * padding;
            if (first + group_bits() > end) {
                return WORK_DONE;
            }
        }

        const auto groups =
            std::min<uint64_t>({ room.items() / d_group,
                                 (d_end - nitems_written(0)) / d_group,
                                 (std::max(end, first) - first) / group_bits() });
        const size_t skipped = first - 8 * nitems_read(0);
        const size_t wanted = skipped + groups * group_bits();
        d_bits.assign(wanted, 0);
        core::unpack_bits(bytes, { d_bits.data(), std::min(wanted, 8 * bytes.size()) });

        const core::span<const uint8_t> bits(d_bits.data() + skipped, wanted - skipped);
        const core::signal_view out = room.slice(0, groups * d_group);
        if (d_chain) {
            d_chain->run(*d_book, bits, 0, out);
        } else {
            d_book->map(bits, out);
        }

        // A tag leaves with its byte's first bit, which may be before the byte is
        // consumed.
        pass_tags((first + 7) / 8, (first + bits.size() + 7) / 8, d_mapping);
        const size_t spare_bits = nitems_written(0) + out.items() == d_end ? 7 : 0;
        consume_each(int(std::min((wanted + spare_bits) / 8, bytes.size())));
        return int(out.items());
    }

    uint64_t group_bits() const
    {
        return d_group / d_config.subblock_size() * d_book->bits();
    }

    uint64_t bits_mapped()
    {
        return 8 * d_mapping.origin_in +
               (nitems_written(0) - d_mapping.origin_out) / d_group * group_bits();
    }

    link_config d_config;
    core::order_variants d_links;
    uint64_t d_group; // the items that are made together
    std::optional<core::user_chain> d_chain;
    const core::codebook* d_book; // these three are the stretch's
    item_mapping d_mapping;
    uint64_t d_end = 0;
    std::vector<uint8_t> d_bits;
};

} // namespace

mapper::sptr mapper::make(const link_config& config)
{
    return gnuradio::make_block_sptr<mapper_impl>(config, false);
}

block_sptr make_chain_block(const link_config& config)
{
    return gnuradio::make_block_sptr<mapper_impl>(config, true);
}

} // namespace gr::gsfim
