// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/frame_tags.h"
#include "blocks/scheduling_block.h"
#include "framing/frame_builder.h"
#include <gnuradio/gsfim/framer.h>
#include <optional>

namespace gr::gsfim {
namespace {

class framer_impl : public scheduling_block<framer>
{
public:
    framer_impl(const link_config& config, const frame_settings& settings)
        : block(
              "framer", byte_ports(config.users()), antenna_ports(config.tx_antennas())),
          scheduling_block(config, settings),
          d_builder(config, settings),
          d_samples(config.tx_antennas())
    {
        reserve_batches(config.samples_per_symbol());
    }

    //! Drops the rest of an unfinished frame, which a radio would take for a burst
    //! without tags.
    bool start() override
    {
        d_samples.clear();
        d_builder.restart();
        return scheduling_block::start();
    }

private:
    bool has_backlog() const override { return !d_samples.empty(); }

    void
    send(const core::frame_plan& plan, gr_vector_void_star& outputs, int room) override
    {
        const size_t length = d_builder.samples(plan);
        d_samples.offer(outputs[0], room);
        frames().count_clipped_values(
            d_builder.build(plan, frames().encoder(), d_samples.extend(length)));
        for (const tag_t& tag : radio_tags(
                 nitems_written(0),
                 length,
                 plan.time,
                 plan.padding.is_all ? std::nullopt : std::optional(plan.number))) {
            add_item_tag(0, tag);
        }
    }

    int drain(gr_vector_void_star& outputs, int room) override
    {
        return d_samples.drain(outputs[0], room);
    }

    core::frame_builder d_builder;
    backlog<core::sample> d_samples;
};

} // namespace

framer::sptr framer::make(const link_config& config, const frame_settings& settings)
{
    settings.require_valid(config);
    return gnuradio::make_block_sptr<framer_impl>(config, settings);
}

} // namespace gr::gsfim
