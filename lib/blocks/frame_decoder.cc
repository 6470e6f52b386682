// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/displays.h"
#include "blocks/payload_output.h"
#include "reception/decoder_pool.h"
#include <gnuradio/gsfim/core/interleaving.h>
#include <gnuradio/gsfim/frame_decoder.h>
#include <atomic>
#include <cmath>
#include <exception>
#include <stdexcept>
#include <utility>

namespace gr::gsfim {
namespace {

class frame_decoder_impl : public payload_output<frame_decoder>
{
public:
    frame_decoder_impl(const link_config& config,
                       int user,
                       const decoder_settings& settings)
        : block("frame_decoder", antenna_ports(config.rx_antennas()), optional_bytes()),
          payload_output(config, settings.stop_at_end),
          d_user(user),
          d_pool(config, user, settings),
          d_channel(config.equivalent_channel_shape())
    {
    }

    void set_detector(const detector_settings& detector) override
    {
        d_pool.set_detector(detector);
    }

    uint64_t budget_hits() const override { return d_budget_hits; }
    uint64_t shed_frames() const override { return d_shed_frames; }
    std::string error() const override { return failure(); }

    bool stop() override
    {
        d_pool.clear();
        return frame_input::stop();
    }

private:
    size_t frame_items() override
    {
        return size_t(estimated_share(info().header, d_user).symbols) *
               config().data_subcarriers();
    }

    bool is_busy() const override { return !d_pool.is_empty(); }

    int take(const void* input, int available, bool are_last) override
    {
        const int used = frame_input::take(input, available, are_last);
        d_pool.collect(available == 0, [this](const core::decoding_job& job) {
            if (!has_ended()) {
                deliver(job);
            }
        });
        return used;
    }

    void take_frame() override
    {
        auto job = d_pool.blank();
        job->info = info();
        job->block = info().header.users[d_user];
        try {
            if (job->block.bytes > 0) {
                fill(*job);
            }
        } catch (const std::invalid_argument&) {
            job->refusal = std::current_exception();
        }
        d_pool.submit(std::move(job));
    }

    void fill(core::decoding_job& job)
    {
        job.noise_power = float(number_from_pmt(tag_value("noise_power"), "noise_power"));
        core::require_range("the noise power", job.noise_power, 0, INFINITY);
        d_channel.assign(channel_values_in(tag_value("channel"), d_channel.shape()));
        core::deinterleave(config(), d_channel.view(), job.channel.view());
        core::deinterleave(config(),
                           symbols(),
                           { job.subblocks.extend(symbols().values().size()),
                             symbols().items(),
                             symbols().antennas() });
    }

    void deliver(const core::decoding_job& job)
    {
        if (job.failure) {
            std::rethrow_exception(job.failure);
        }
        deliver_frame(job.info, d_user, [&](pmt::pmt_t& facts) {
            if (job.refusal) {
                std::rethrow_exception(job.refusal);
            }
            d_budget_hits += job.outcome.budget_hits;
            d_shed_frames += uint64_t(job.outcome.was_shed);
            if (d_displays.are_due()) {
                d_displays.show(job.probe);
            }
            facts = make_dict({ { "evm", pmt::from_double(job.probe.evm()) },
                                { "passes", pmt::from_long(job.outcome.passes) } },
                              facts);
            return core::span<const uint8_t>(job.bytes);
        });
    }

    int d_user;
    core::decoder_pool d_pool;
    core::matrix_stack d_channel;
    std::atomic<uint64_t> d_budget_hits{ 0 };
    std::atomic<uint64_t> d_shed_frames{ 0 };
    displays d_displays{ *this };
};

} // namespace

frame_decoder::sptr
frame_decoder::make(const link_config& config, int user, const decoder_settings& settings)
{
    return gnuradio::make_block_sptr<frame_decoder_impl>(config, user, settings);
}

} // namespace gr::gsfim
