// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/stream_block.h"
#include <gnuradio/gsfim/mapper.h>
#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::gsfim {
namespace {

// The item counters are the only state. A byte is consumed once all its bits are mapped.
class mapper_impl : public stream_block<mapper>
{
public:
    explicit mapper_impl(const link_config& config)
        : block("mapper", byte_ports(), antenna_ports(config.virtual_antennas())),
          d_config(config),
          d_width(config.bits_per_subblock())
    {
        set_output_multiple(config.subblock_size());
        set_relative_rate(uint64_t{ 8 } * config.subblock_size(), d_width);
        set_tag_propagation_policy(TPP_CUSTOM);
        reserve_batches(config.data_subcarriers());
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        const uint64_t bytes = (bits_mapped() + d_width + 7) / 8 - nitems_read(0);
        required[0] = state_of_input(0).is_closed ? 0 : int(bytes);
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const uint64_t first = bits_mapped();
        uint64_t end = 8 * (nitems_read(0) + available[0]);
        if (is_all_input(0, available[0])) {
            const uint64_t frame = d_config.bits_per_frame();
            end = (end + frame - 1) / frame * frame;
            if (first >= end) {
                return WORK_DONE;
            }
        }
        const size_t subblocks =
            std::min<uint64_t>(noutput_items / d_config.subblock_size(),
                               (std::max(end, first) - first) / d_width);
        const size_t skipped = first - 8 * nitems_read(0);
        const size_t wanted = skipped + subblocks * d_width;

        d_bits.assign(wanted, 0);
        core::unpack_bits(
            input_bytes(inputs[0], available[0]),
            { d_bits.data(), std::min(wanted, size_t{ 8 } * available[0]) });
        const size_t items = subblocks * d_config.subblock_size();
        d_config.codebook().map(
            { d_bits.data() + skipped, wanted - skipped },
            output_view(outputs[0], items, d_config.virtual_antennas()));
        // A tag leaves with its byte's first bit, which may be before the byte is
        // consumed.
        pass_tags((first + 7) / 8, (first + subblocks * d_width + 7) / 8);
        consume_each(int(std::min<size_t>(wanted / 8, available[0])));
        return int(items);
    }

private:
    uint64_t bits_mapped()
    {
        return nitems_written(0) / d_config.subblock_size() * d_width;
    }

    link_config d_config;
    size_t d_width;
    std::vector<uint8_t> d_bits;
};

} // namespace

mapper::sptr mapper::make(const link_config& config)
{
    return gnuradio::make_block_sptr<mapper_impl>(config);
}

} // namespace gr::gsfim
