// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/messages.h"
#include "blocks/stream_block.h"
#include "blocks/update_guard.h"
#include "precoding/design_thread.h"
#include "precoding/input.h"
#include <gnuradio/gsfim/precoder.h>
#include <algorithm>
#include <exception>
#include <optional>
#include <utility>

namespace gr::gsfim {
namespace {

class precoder_impl : public stream_block<precoder>
{
public:
    precoder_impl(const link_config& config, simulated_channel::sptr ideal_channel)
        : sync_block("precoder",
                     antenna_ports(config.virtual_antennas(), config.users()),
                     antenna_ports(config.tx_antennas())),
          d_config(config),
          d_ideal(std::move(ideal_channel)),
          d_next_weights(std::make_shared<core::matrix_stack>(
              core::matrix_stack::identity(config.weights_shape()))),
          d_batch(symbols_per_batch(sizeof(core::sample) * config.data_subcarriers() *
                                    config.weights_shape().columns)),
          d_streams(d_batch * config.data_subcarriers(), config.weights_shape().columns),
          d_rank_warnings(config.users())
    {
        if (d_ideal) {
            d_ideal->require_config(config);
        } else {
            d_designer.emplace(config, designer_callbacks());
        }
        set_output_multiple(config.data_subcarriers());
        reserve_batches(config.data_subcarriers());
        message_port_register_in(pmt::mp("channel"));
        set_msg_handler(pmt::mp("channel"), [this](const pmt::pmt_t& message) {
            d_guard.attempt(*d_logger, [&] { take_channel(message); });
        });
    }

    void set_channel(const core::matrix_stack& channel, float noise_power) override
    {
        require_updatable(d_ideal != nullptr);
        channel.require_shape(d_config.channel_shape(), "channel");
        core::require_usable(channel.view().values(), noise_power);
        d_designer->post([channel] { return channel; }, noise_power);
        d_designer->wait();
    }

    uint64_t dropped_updates() const override { return d_guard.dropped(); }

    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        const size_t carriers = d_config.data_subcarriers();
        const uint64_t frame_items = carriers * d_config.symbols_per_frame();
        const uint64_t done = nitems_written(0) % frame_items;
        if (done == 0) {
            begin_frame(nitems_written(0) / frame_items);
        }
        const auto items = std::min<size_t>(
            { size_t(noutput_items), frame_items - done, d_batch * carriers });
        const core::signal_view streams = d_streams.view().slice(0, items);
        for (int user = 0; user < d_config.users(); ++user) {
            core::insert_user(
                input_view(inputs[user], items, d_config.virtual_antennas()),
                user,
                streams);
        }
        d_weights->multiply(streams,
                            output_view(outputs[0], items, d_config.tx_antennas()));
        return int(items);
    }

private:
    using weights_ptr = std::shared_ptr<const core::matrix_stack>;

    void take_channel(const pmt::pmt_t& message)
    {
        require_updatable(d_ideal != nullptr);
        const core::stack_shape shape = d_config.channel_shape();
        const float noise_power = noise_power_in(message);
        core::require_usable(channel_values_in(message, shape), noise_power);
        d_designer->post([=] { return channel_from_pmt(message, shape); }, noise_power);
    }

    core::design_thread::listeners designer_callbacks()
    {
        return { [this](core::precoding design) {
                    d_rank_warnings.note(*d_logger, design.deficient_users);
                    std::atomic_store(&d_next_weights,
                                      std::make_shared<const core::matrix_stack>(
                                          std::move(design.weights)));
                },
                 [this](const std::exception& error) {
                     d_logger->error("kept the old weights: {}", error.what());
                 } };
    }

    void begin_frame(uint64_t frame)
    {
        if (d_ideal) {
            const auto known = d_ideal->knowledge(frame);
            d_weights = weights_ptr(known, &known->weights);
            d_rank_warnings.note(*d_logger, known->deficient_users);
        } else {
            if (frame == 0) { // there is no stream to stall yet
                d_designer->wait();
            }
            d_weights = std::atomic_load(&d_next_weights);
        }
        add_item_tag(0, nitems_written(0), pmt::mp("frame"), pmt::from_uint64(frame));
    }

    link_config d_config;
    simulated_channel::sptr d_ideal;
    weights_ptr d_weights;
    weights_ptr d_next_weights;
    size_t d_batch;
    core::signal_buffer d_streams;
    update_guard d_guard;
    rank_warnings d_rank_warnings;
    std::optional<core::design_thread> d_designer; // last, as its thread uses the others
};

} // namespace

precoder::sptr precoder::make(const link_config& config,
                              simulated_channel::sptr ideal_channel)
{
    return gnuradio::make_block_sptr<precoder_impl>(config, std::move(ideal_channel));
}

} // namespace gr::gsfim
