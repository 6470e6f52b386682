// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/displays.h"
#include "blocks/frame_input.h"
#include "blocks/packet_output.h"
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

class frame_decoder_impl : public frame_input<packet_output<frame_decoder>>
{
public:
    frame_decoder_impl(const link_config& config,
                       int user,
                       const decoder_settings& settings)
        : block("frame_decoder", antenna_ports(config.rx_antennas()), optional_bytes()),
          frame_input(config),
          d_user(user),
          d_stops_at_end(settings.stop_at_end),
          d_pool(config, user, settings),
          d_channel(config.equivalent_channel_shape()),
          d_measurement(pmt::make_dict())
    {
        message_port_register_out(d_measurement_port);
    }

    void set_detector(const detector_settings& detector) override
    {
        d_pool.set_detector(detector);
    }

    uint64_t undecodable_frames() const override { return d_refusals.dropped(); }
    uint64_t budget_hits() const override { return d_budget_hits; }
    uint64_t shed_frames() const override { return d_shed_frames; }
    pmt::pmt_t last_measurement() const override { return d_measurement.get(); }

    bool start() override
    {
        frame_input::start();
        d_has_stopped = d_has_stopped && was_unlocked();
        if (d_has_stopped) {
            end();
        }
        return true;
    }

    bool stop() override
    {
        d_pool.clear();
        return frame_input::stop();
    }

private:
    int symbols_of(const core::frame_header& header) const override
    {
        return estimated_symbols(header, d_user);
    }

    bool is_busy() const override { return !d_pool.is_empty(); }

    int take(const void* input, int available, bool are_last) override
    {
        const int used = frame_input::take(input, available, are_last);
        d_pool.collect(available == 0, [this](const core::decoding_job& job) {
            if (!has_ended()) {
                deliver_frame(job);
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
            job->failure = std::current_exception();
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

    void deliver_frame(const core::decoding_job& job)
    {
        const uint32_t number = job.info.header.number;
        if (number != d_next_frame || job.block.has_ended) {
            skip_gap();
        }
        d_next_frame = (number + 1) & core::frame_number_mask;

        const bool is_decoded = job.block.bytes > 0 && d_refusals.attempt(*d_logger, [&] {
            deliver_payload(job);
        });
        if (job.block.bytes > 0 && !is_decoded) {
            skip_gap();
        }
        publish_measurement(job, is_decoded);
        if (d_stops_at_end && job.block.has_ended) {
            d_has_stopped = true;
            end();
        }
    }

    void deliver_payload(const core::decoding_job& job)
    {
        if (job.failure) {
            std::rethrow_exception(job.failure);
        }
        read_packets(job.bytes);
        d_budget_hits += job.outcome.budget_hits;
        d_shed_frames += uint64_t(job.outcome.was_shed);
        if (d_displays.are_due()) {
            d_displays.show(job.probe);
        }
    }

    void publish_measurement(const core::decoding_job& job, bool is_decoded)
    {
        const packet_counts so_far = counts();
        pmt::pmt_t facts =
            make_dict({ { "user", pmt::from_long(d_user) },
                        { "bytes", pmt::from_uint64(job.block.bytes) },
                        { "packets", pmt::from_uint64(so_far.packets) },
                        { "lost_packets", pmt::from_uint64(so_far.lost_packets) },
                        { "crc_failures", pmt::from_uint64(so_far.crc_failures) } },
                      measurements_to_pmt(job.info));
        if (is_decoded) {
            facts = make_dict({ { "evm", pmt::from_double(job.probe.evm()) },
                                { "passes", pmt::from_long(job.outcome.passes) } },
                              facts);
        }
        d_measurement.set(facts);
        message_port_pub(d_measurement_port, facts);
    }

    const pmt::pmt_t d_measurement_port = pmt::mp("measurement");
    int d_user;
    bool d_stops_at_end;
    core::decoder_pool d_pool;
    core::matrix_stack d_channel;
    core::published<pmt::pmt_t> d_measurement;
    uint32_t d_next_frame = 0;
    bool d_has_stopped = false; // at its stream's end
    std::atomic<uint64_t> d_budget_hits{ 0 };
    std::atomic<uint64_t> d_shed_frames{ 0 };
    update_guard d_refusals{ "a payload" };
    displays d_displays{ *this };
};

} // namespace

frame_decoder::sptr
frame_decoder::make(const link_config& config, int user, const decoder_settings& settings)
{
    return gnuradio::make_block_sptr<frame_decoder_impl>(config, user, settings);
}

} // namespace gr::gsfim
