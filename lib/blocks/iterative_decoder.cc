// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "blocks/displays.h"
#include "blocks/queued_block.h"
#include "reception/decoder_pool.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/iterative_decoder.h>
#include <algorithm>
#include <atomic>
#include <exception>
#include <utility>
#include <vector>

namespace gr::gsfim {
namespace {

class iterative_decoder_impl : public queued_block<iterative_decoder, uint8_t>
{
public:
    iterative_decoder_impl(const link_config& config,
                           const channel_code::sptr& code,
                           simulated_channel::sptr ideal_channel,
                           int user,
                           const detector_settings& detector)
        : block("iterative_decoder", antenna_ports(config.rx_antennas()), byte_ports()),
          d_config(config),
          d_ideal(std::move(ideal_channel)),
          d_user(user),
          d_block{ core::block_coder(
                       *code, config.bits_per_symbol(), core::sequence::payload)
                       .required_capacity(config.symbols_per_frame()),
                   config.order(),
                   code->number() },
          // The FEC encoder scrambles every user's bits as user 0's.
          d_pool(config, 0, { detector, true, code })
    {
        config.require_user(user);
        d_ideal->require_config(config);
    }

    void set_detector(const detector_settings& detector) override
    {
        d_pool.set_detector(detector);
    }

    uint64_t budget_hits() const override { return d_budget_hits; }

    std::string error() const override { return failure(); }

    bool start() override
    {
        d_next = d_pool.blank();
        d_draw = 0;
        return queued_block::start();
    }

    bool stop() override
    {
        d_pool.clear();
        return true;
    }

private:
    bool is_busy() const override { return !d_pool.is_empty(); }

    int take(const void* input, int available, bool /*are_last*/) override
    {
        const int antennas = d_config.rx_antennas();
        const size_t items =
            size_t(d_config.symbols_per_frame()) * d_config.data_subcarriers();
        core::sample_queue& held = d_next->subblocks;
        const auto taken = input_view(
            input, std::min<size_t>(available, items - held.size() / antennas), antennas);
        held.add(taken.values());
        if (held.size() == items * antennas) {
            submit();
        }
        d_pool.collect(available == 0,
                       [this](const core::decoding_job& job) { deliver(job); });
        return int(taken.items());
    }

    void submit()
    {
        const int draws =
            d_config.symbols_per_frame() / d_ideal->fading().symbols_per_draw();
        const size_t carriers = d_config.data_subcarriers();
        core::stack_shape shape = d_config.equivalent_channel_shape();
        shape.subcarriers *= draws;
        if (!(d_next->channel.shape() == shape)) {
            d_next->channel = core::matrix_stack(shape);
        }
        d_next->block = d_block;
        d_next->noise_power = d_ideal->noise_power();
        for (int i = 0; i < draws; ++i) {
            const auto known = d_ideal->knowledge(d_draw++);
            core::deinterleave(d_config,
                               known->equivalent[d_user].view(),
                               d_next->channel.view().slice(i * carriers, carriers));
            d_next->noise_power += known->leakage_power[d_user] / float(draws);
        }
        d_pool.submit(std::exchange(d_next, d_pool.blank()));
    }

    void deliver(const core::decoding_job& job)
    {
        if (job.failure || job.refusal) {
            std::rethrow_exception(job.failure ? job.failure : job.refusal);
        }
        output().add(job.bytes);
        d_budget_hits += job.outcome.budget_hits;
        if (d_displays.are_due()) {
            d_displays.show(job.probe);
        }
    }

    link_config d_config;
    simulated_channel::sptr d_ideal;
    int d_user;
    core::user_block d_block;
    core::decoder_pool d_pool;
    core::decoder_pool::job_ptr d_next;
    uint64_t d_draw = 0;
    std::atomic<uint64_t> d_budget_hits{ 0 };
    displays d_displays{ *this };
};

} // namespace

iterative_decoder::sptr iterative_decoder::make(const link_config& config,
                                                const channel_code::sptr& code,
                                                simulated_channel::sptr ideal_channel,
                                                int user,
                                                const detector_settings& detector)
{
    if (!code || !code->can_decode()) {
        core::refuse("the iterative decoder needs a code with a decoder.");
    }
    if (!ideal_channel) {
        core::refuse("the iterative decoder needs the simulated channel. With estimated "
                     "channels, use the frame decoder.");
    }
    return gnuradio::make_block_sptr<iterative_decoder_impl>(
        config, code, std::move(ideal_channel), user, detector);
}

} // namespace gr::gsfim
