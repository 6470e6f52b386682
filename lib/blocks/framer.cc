// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/backlog.h"
#include "blocks/channel_updates.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "framing/frame_scheduler.h"
#include <gnuradio/gsfim/framer.h>
#include <thread>

namespace gr::gsfim {
namespace {

//! A radio's clock, read from the host's.
struct radio_clock {
    std::chrono::steady_clock::time_point set_at;
    double time_then;
    double lead;

    double now() const
    {
        return time_then +
               std::chrono::duration<double>(std::chrono::steady_clock::now() - set_at)
                   .count();
    }
};

class framer_impl : public batching<framer>
{
public:
    framer_impl(const link_config& config, const frame_settings& settings)
        : block(
              "framer", byte_ports(config.users()), antenna_ports(config.tx_antennas())),
          d_config(config),
          d_waits_for_reports(settings.waits_for_reports),
          d_scheduler(config, settings),
          d_counts(d_scheduler.counts()),
          d_queues(config.users()),
          d_samples(config.tx_antennas()),
          d_rank_warnings(config.users())
    {
        set_tag_propagation_policy(TPP_DONT);
        reserve_batches(config.samples_per_symbol());
        message_port_register_in(pmt::mp("report"));
        set_msg_handler(pmt::mp("report"),
                        [this](const pmt::pmt_t& message) { take_report(message); });
    }

    void set_time(double radio_time, double lead) override
    {
        core::require_range("the radio's time in seconds", radio_time, 0, 1e10);
        core::require_range("the lead in seconds", lead, 1e-4, 60);
        d_clock.set(radio_clock{ std::chrono::steady_clock::now(), radio_time, lead });
    }

    framer_counts counts() const override { return d_counts.get(); }

    bool start() override
    {
        d_scheduler.reopen();
        return true;
    }

    // Any input will do, which a forecast cannot say. But the scheduler asks again
    // whenever one of them changes.
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), 0);
        int* open = nullptr;
        for (int user = 0; user < d_config.users(); ++user) {
            const auto input = detail()->input(user);
            const thread::scoped_lock lock(*input->mutex());
            if (input->items_available() > 0) {
                return;
            }
            open = input->done() ? open : &required[user];
        }
        if (open != nullptr && d_samples.empty() && d_scheduler.is_idle() &&
            !d_clock.get()) {
            *open = 1;
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_samples.empty() && d_scheduler.has_finished()) {
            return WORK_DONE;
        }
        const std::optional<radio_clock> clock = d_clock.get();
        if (d_samples.empty() && (clock ? is_due(*clock) : has_its_reports())) {
            make_frame(available, inputs);
        }
        if (d_samples.empty() && clock) {
            d_scheduler.follow_clock(clock->now() + clock->lead);
            std::this_thread::sleep_for(
                std::chrono::duration<double>(std::min(1e-3, clock->lead / 8)));
        }
        return d_samples.drain(outputs[0], noutput_items);
    }

private:
    bool is_due(const radio_clock& clock)
    {
        const double now = clock.now();
        const bool is_behind = d_scheduler.time() < now + clock.lead / 2;
        d_scheduler.follow_clock(is_behind ? now + clock.lead : now);
        return d_scheduler.time() <= now + clock.lead;
    }

    //! They arrive between two calls of the block. A lost frame brings none.
    bool has_its_reports()
    {
        const auto now = std::chrono::steady_clock::now();
        if (!d_waits_for_reports || !d_scheduler.awaits_report()) {
            d_waiting_since.reset();
            return true;
        }
        d_waiting_since = d_waiting_since.value_or(now);
        if (now - *d_waiting_since > std::chrono::milliseconds(300)) {
            d_scheduler.stop_awaiting();
        }
        std::this_thread::sleep_for(std::chrono::microseconds(100));
        return false;
    }

    void make_frame(const gr_vector_int& available,
                    const gr_vector_const_void_star& inputs)
    {
        for (int user = 0; user < d_config.users(); ++user) {
            d_queues[user] = { input_bytes(inputs[user], available[user]),
                               is_all_input(*this, user, available[user]) };
        }
        const double time = d_scheduler.time();
        const uint64_t number = d_scheduler.counts().frames;
        d_scheduler.next_frame(d_queues, d_samples.tail());
        if (d_samples.empty()) {
            return;
        }
        for (int user = 0; user < d_config.users(); ++user) {
            consume(user, available[user] - int(d_queues[user].bytes.size()));
        }
        d_rank_warnings.note(*d_logger, d_scheduler.deficient_users());
        const uint64_t first = nitems_written(0);
        add_item_tag(
            0, first, pmt::mp("packet_len"), pmt::from_long(long(d_samples.items())));
        add_item_tag(0, first, pmt::mp("tx_time"), time_to_pmt(time));
        add_item_tag(0, first, pmt::mp("frame"), pmt::from_uint64(number));
        d_counts.set(d_scheduler.counts());
    }

    void take_report(const pmt::pmt_t& message)
    {
        const uint64_t dropped = d_guard.dropped();
        d_guard.attempt(*d_logger, [&] {
            d_scheduler.take_report(report_from_pmt(d_config, message));
        });
        if (d_guard.dropped() != dropped) {
            d_scheduler.count_malformed_report();
        }
        d_counts.set(d_scheduler.counts());
    }

    link_config d_config;
    bool d_waits_for_reports;
    std::optional<std::chrono::steady_clock::time_point> d_waiting_since;
    core::frame_scheduler d_scheduler;
    published<framer_counts> d_counts;
    published<std::optional<radio_clock>> d_clock;
    std::vector<core::user_queue> d_queues;
    backlog<core::sample> d_samples;
    update_guard d_guard{ "a report" };
    rank_warnings d_rank_warnings;
};

} // namespace

framer::sptr framer::make(const link_config& config, const frame_settings& settings)
{
    settings.require_valid(config);
    return gnuradio::make_block_sptr<framer_impl>(config, settings);
}

} // namespace gr::gsfim
