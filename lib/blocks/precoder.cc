// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_tags.h"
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
          d_streams(
              size_t(config.data_subcarriers()) *
                  symbols_per_batch(sizeof(core::sample) * config.data_subcarriers() *
                                    config.weights_shape().columns),
              config.weights_shape().columns),
          d_rank_warnings(config.users())
    {
        if (d_ideal) {
            d_ideal->require_config(config);
        } else {
            d_designer.emplace(config, designer_callbacks());
        }
        set_tag_propagation_policy(TPP_CUSTOM);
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
        rethrow_design_failure();
    }

    std::string error() const override { return failure(); }

    bool start() override
    {
        d_end = 0;
        return stream_block::start();
    }

    //! A design in Python needs the GIL, which whoever destroys this block may hold.
    bool stop() override
    {
        if (d_designer) {
            d_designer->wait();
        }
        return true;
    }

    uint64_t dropped_updates() const override { return d_guard.dropped(); }

    int work(int noutput_items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        return guarded([&] { return precode(noutput_items, inputs, outputs[0]); });
    }

private:
    using weights_ptr = std::shared_ptr<const core::matrix_stack>;

    int precode(size_t available, const gr_vector_const_void_star& inputs, void* output)
    {
        const uint64_t first = nitems_written(0);
        if (first == d_end) {
            d_follows_plans =
                first == 0 ? !pmt::is_null(next_tag(plan_key)) : d_follows_plans;
            d_end += uint64_t(d_follows_plans ? follow_plan() : follow_channel()) *
                     d_config.data_subcarriers();
        }

        const auto items =
            std::min<size_t>({ available, d_end - first, d_streams.view().items() });
        const core::signal_view streams = d_streams.view().slice(0, items);
        for (int user = 0; user < d_config.users(); ++user) {
            core::insert_user(
                input_view(inputs[user], items, d_config.virtual_antennas()),
                user,
                streams);
            pass_tags(first, first + items, {}, user == 0 ? nullptr : plan_key, user);
        }
        d_weights->multiply(streams, output_view(output, items, d_config.tx_antennas()));
        return int(items);
    }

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
                 [this](const std::exception_ptr& error) {
                     d_design_failure.set(error);
                 } };
    }

    //! Each failure is thrown once: to the caller of set_channel(), or in the stream.
    void rethrow_design_failure()
    {
        if (const std::exception_ptr error = d_design_failure.get()) {
            d_design_failure.set(nullptr);
            std::rethrow_exception(error);
        }
    }

    //! This and follow_channel() choose the next weights, and return for how many OFDM
    //! symbols they hold.
    int follow_plan()
    {
        const pmt::pmt_t plan = next_tag(plan_key);
        require_plan(plan);
        const int symbols = share_in(d_config, plan).symbols;
        for (int user = 0; user < d_config.users(); ++user) {
            const pmt::pmt_t own = next_tag(plan_key, user);
            require_plan(own);
            const frame_share share = share_in(d_config, own);
            if (share.user != user || share.symbols != symbols) {
                core::refuse(
                    "input {} has {} OFDM symbols for user {}. Connect the users in "
                    "their order, each through a pilot inserter.",
                    user,
                    share.symbols,
                    share.user);
            }
        }
        if (const pmt::pmt_t weights = entry_of(plan, "weights");
            weights != d_planned_weights) {
            d_weights = std::make_shared<core::matrix_stack>(
                channel_from_pmt(weights, d_config.weights_shape()));
            d_planned_weights = weights;
        }
        return symbols;
    }

    int follow_channel()
    {
        const uint64_t symbol = d_end / d_config.data_subcarriers();
        const uint64_t frame = symbol / d_config.symbols_per_frame();
        const int symbols =
            d_ideal ? d_ideal->fading().symbols_per_draw() : d_config.symbols_per_frame();
        d_planned_weights = nullptr;
        if (d_ideal) {
            const auto known = d_ideal->knowledge(symbol / symbols);
            d_weights = weights_ptr(known, &known->weights);
            d_rank_warnings.note(*d_logger, known->deficient_users);
        } else {
            if (frame == 0) { // there is no stream to stall yet
                d_designer->wait();
            }
            rethrow_design_failure();
            d_weights = std::atomic_load(&d_next_weights);
        }
        if (symbol % d_config.symbols_per_frame() == 0) {
            add_item_tag(0, nitems_written(0), pmt::mp("frame"), pmt::from_uint64(frame));
        }
        return symbols;
    }

    link_config d_config;
    simulated_channel::sptr d_ideal;
    weights_ptr d_weights;
    weights_ptr d_next_weights;
    pmt::pmt_t d_planned_weights; // the same, if they came in a tag
    bool d_follows_plans = false;
    uint64_t d_end = 0; // of the present weights
    core::published<std::exception_ptr> d_design_failure;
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
