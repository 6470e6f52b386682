// SPDX-License-Identifier: GPL-3.0-or-later

// The blocks that turn each group of items into another, and keep no state between
// groups.

#include "blocks/stream_block.h"
#include "spreading/user_chain.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/deinterleaver.h>
#include <gnuradio/gsfim/interleaver.h>
#include <gnuradio/gsfim/ofdm_demodulator.h>
#include <gnuradio/gsfim/rotator.h>
#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>

namespace gr::gsfim {
namespace {

struct stage_sizes {
    int antennas;
    int items_in; //!< of a group
    int items_out;
    int groups_per_symbol = 1;
};

template <typename Interface>
class stage_block : public stream_block<Interface>
{
public:
    using kernel = std::function<void(core::const_signal_view, core::signal_view)>;

    stage_block(const char* name, stage_sizes sizes, kernel work)
        : block(name, antenna_ports(sizes.antennas), antenna_ports(sizes.antennas)),
          d_sizes(sizes),
          d_work(std::move(work))
    {
        this->set_output_multiple(sizes.items_out);
        this->set_relative_rate(sizes.items_out, sizes.items_in);
        this->set_tag_propagation_policy(block::TPP_CUSTOM);
        this->reserve_batches(sizes.items_out * sizes.groups_per_symbol);
    }

    void forecast(int noutput_items, gr_vector_int& required) override
    {
        required[0] = noutput_items / d_sizes.items_out * d_sizes.items_in;
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int groups =
            std::min(noutput_items / d_sizes.items_out, available[0] / d_sizes.items_in);
        d_work(input_view(inputs[0], groups * d_sizes.items_in, d_sizes.antennas),
               output_view(outputs[0], groups * d_sizes.items_out, d_sizes.antennas));
        const uint64_t first = this->nitems_read(0);
        this->pass_tags(first,
                        first + uint64_t(groups) * d_sizes.items_in,
                        { uint64_t(d_sizes.items_in), uint64_t(d_sizes.items_out) });
        this->consume_each(groups * d_sizes.items_in);
        return groups * d_sizes.items_out;
    }

private:
    stage_sizes d_sizes;
    kernel d_work;
};

template <typename Interface, typename Kernel>
typename Interface::sptr make_stage(const char* name, stage_sizes sizes, Kernel work)
{
    return gnuradio::make_block_sptr<stage_block<Interface>>(
        name, sizes, std::move(work));
}

template <typename Interface>
typename Interface::sptr
make_stage(const char* name, const link_config& config, const core::signal_stage& stage)
{
    return make_stage<Interface>(name,
                                 { config.virtual_antennas(),
                                   stage.group,
                                   stage.group,
                                   config.data_subcarriers() / stage.group },
                                 stage.run);
}

} // namespace

rotator::sptr rotator::make(const link_config& config)
{
    return make_stage<rotator>("rotator", config, core::rotation_stage(config));
}

interleaver::sptr interleaver::make(const link_config& config)
{
    return make_stage<interleaver>(
        "interleaver", config, core::interleaving_stage(config));
}

deinterleaver::sptr deinterleaver::make(const link_config& config)
{
    const int size = config.data_subcarriers();
    return make_stage<deinterleaver>(
        "deinterleaver",
        { config.rx_antennas(), size, size },
        [config](auto in, auto out) { core::deinterleave(config, in, out); });
}

ofdm_demodulator::sptr ofdm_demodulator::make(const link_config& config)
{
    return make_stage<ofdm_demodulator>(
        "ofdm_demodulator",
        { config.rx_antennas(), config.samples_per_symbol(), config.data_subcarriers() },
        [modem = std::make_shared<core::ofdm>(config)](auto in, auto out) {
            modem->demodulate(in, out);
        });
}

} // namespace gr::gsfim
