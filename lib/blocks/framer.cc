// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_backlog.h"
#include "blocks/messages.h"
#include "blocks/stream_block.h"
#include "blocks/update_guard.h"
#include "framing/frame_pacer.h"
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/framer.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::gsfim {
namespace {

bool feeds_channel_model(const block& writer)
{
    const block_detail_sptr ports = writer.detail();
    for (int port = 0; port < ports->noutputs(); ++port) {
        const buffer_sptr output = ports->output(port);
        for (size_t i = 0; i < output->nreaders(); ++i) {
            const block_sptr reader = output->reader(i)->link();
            if (std::dynamic_pointer_cast<channel_model>(reader) ||
                feeds_channel_model(*reader)) {
                return true;
            }
        }
    }
    return false;
}

class framer_impl : public stream_block<framer>
{
public:
    framer_impl(const link_config& config, const frame_settings& settings)
        : block(
              "framer", byte_ports(config.users()), antenna_ports(config.tx_antennas())),
          d_config(config),
          d_waits_for_ever(std::isinf(settings.patience)),
          d_scheduler(config, settings),
          d_pacer(d_scheduler, settings.waits_for_reports),
          d_counts(d_scheduler.counts()),
          d_queues(config.users()),
          d_samples(config.tx_antennas()),
          d_rank_warnings(config.users()),
          d_wait_warnings(config.users())
    {
        set_tag_propagation_policy(TPP_DONT);
        reserve_batches(config.samples_per_symbol());
        message_port_register_in(pmt::mp("report"));
        set_msg_handler(pmt::mp("report"),
                        [this](const pmt::pmt_t& message) { take_report(message); });
    }

    void set_time(double radio_time, double lead) override
    {
        d_pacer.set_time(radio_time, lead);
    }

    framer_counts counts() const override { return d_counts.get(); }

    //! A radio would take the rest of a frame for a burst without tags.
    bool start() override
    {
        d_samples.clear();
        d_scheduler.reopen();
        d_pacer.restart();
        return stream_block::start();
    }

    // Any input will do, which a forecast cannot say. But the scheduler asks again
    // whenever one of them changes.
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), 0);
        int* open = nullptr;
        for (int user = 0; user < d_config.users(); ++user) {
            const input_state input = state_of_input(user);
            if (input.items > 0) {
                return;
            }
            open = input.is_closed ? open : &required[user];
        }
        if (open != nullptr && d_samples.empty() && d_scheduler.is_idle() &&
            !d_pacer.has_clock() && !have_readers_left()) {
            *open = 1;
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (have_readers_left() || (d_samples.empty() && d_scheduler.has_finished())) {
            return WORK_DONE;
        }
        if (d_samples.empty() && d_pacer.is_frame_due()) {
            d_samples.offer(outputs[0], noutput_items);
            make_frame(available, inputs);
        }
        if (d_samples.empty()) {
            d_pacer.rest();
        }
        return d_samples.drain(outputs[0], noutput_items);
    }

private:
    void make_frame(const gr_vector_int& available,
                    const gr_vector_const_void_star& inputs)
    {
        for (int user = 0; user < d_config.users(); ++user) {
            d_queues[user] = { input_bytes(inputs[user], available[user]),
                               is_all_input(user, available[user]) };
        }
        const double time = d_scheduler.time();
        const uint64_t number = d_scheduler.counts().frames;
        d_scheduler.next_frame(d_queues,
                               [this](size_t items) { return d_samples.extend(items); });
        if (d_samples.empty()) {
            return;
        }
        for (int user = 0; user < d_config.users(); ++user) {
            consume(user, available[user] - int(d_queues[user].bytes.size()));
        }
        mind_unserved_users();
        const uint64_t first = nitems_written(0);
        add_item_tag(
            0, first, pmt::mp("packet_len"), pmt::from_long(long(d_samples.items())));
        add_item_tag(0, first, pmt::mp("tx_time"), time_to_pmt(time));
        add_item_tag(0, first, pmt::mp("frame"), pmt::from_uint64(number));
        d_counts.set(d_scheduler.counts());
    }

    //! A user on the air may yet be switched on. A simulated one that has never answered
    //! will not, and the flowgraph must end.
    void mind_unserved_users()
    {
        d_rank_warnings.note(*d_logger, d_scheduler.deficient_users());
        if (!d_waits_for_ever || d_pacer.has_clock()) {
            return;
        }
        for (int user = 0; user < d_config.users(); ++user) {
            const user_service& service = d_scheduler.counts().users[user];
            if (d_wait_warnings.has_run_out(
                    user, !d_queues[user].bytes.empty() && !service.is_served)) {
                const bool gives_up = service.reports == 0 && feeds_channel_model(*this);
                wait_warnings::warn(*d_logger, user, gives_up);
                if (gives_up) {
                    d_scheduler.give_up_on(user);
                }
            }
        }
    }

    //! Reports arrive between two calls of general_work(), on the same thread.
    void take_report(const pmt::pmt_t& message)
    {
        if (!d_guard.attempt(*d_logger, [&] {
                d_scheduler.take_report(report_from_pmt(d_config, message));
            })) {
            d_scheduler.count_malformed_report();
        }
        d_counts.set(d_scheduler.counts());
    }

    link_config d_config;
    bool d_waits_for_ever;
    core::frame_scheduler d_scheduler;
    core::frame_pacer d_pacer;
    core::published<framer_counts> d_counts;
    std::vector<core::user_queue> d_queues;
    frame_backlog d_samples;
    update_guard d_guard{ "a report" };
    rank_warnings d_rank_warnings;
    wait_warnings d_wait_warnings;
};

} // namespace

framer::sptr framer::make(const link_config& config, const frame_settings& settings)
{
    settings.require_valid(config);
    return gnuradio::make_block_sptr<framer_impl>(config, settings);
}

} // namespace gr::gsfim
