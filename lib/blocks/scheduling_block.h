// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_SCHEDULING_BLOCK_H
#define INCLUDED_GSFIM_BLOCKS_SCHEDULING_BLOCK_H

#include "blocks/messages.h"
#include "blocks/stream_block.h"
#include "blocks/update_guard.h"
#include "framing/frame_pacer.h"
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim {

//! Takes the users' bytes and reports, and plans frames: what the framer and the
//! scheduler have in common.
template <typename Interface>
class scheduling_block : public stream_block<Interface>
{
public:
    void set_time(double radio_time, double lead, double max_lead, double speed) override
    {
        d_pacer.set_time(radio_time, lead, max_lead, speed);
    }
    framer_counts counts() const override { return d_counts.get(); }
    std::string error() const override { return this->failure(); }

    bool start() override
    {
        d_scheduler.reopen();
        d_pacer.restart();
        return stream_block<Interface>::start();
    }

    bool stop() override
    {
        d_scheduler.settle();
        return true;
    }

    // Items on any one input suffice, which a forecast cannot express. But GNU Radio's
    // scheduler asks again whenever an input changes.
    void forecast(int /*noutput_items*/, gr_vector_int& required) final
    {
        std::fill(required.begin(), required.end(), 0);
        int* open = nullptr;
        for (int user = 0; user < d_config.users(); ++user) {
            const auto input = this->state_of_input(user);
            if (input.items > 0) {
                return;
            }
            open = input.is_closed ? open : &required[user];
        }
        if (open != nullptr && !has_backlog() && d_scheduler.is_idle() &&
            !d_pacer.has_clock() && !this->have_readers_left()) {
            *open = 1;
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final
    {
        if (this->have_readers_left() || (!has_backlog() && d_scheduler.has_finished())) {
            return block::WORK_DONE;
        }
        return this->guarded([&] {
            if (has_backlog() || !may_plan()) {
                d_was_held = true;
            } else if (!send_next_frame(available, inputs, outputs, noutput_items)) {
                d_pacer.rest();
            }
            return drain(outputs, noutput_items);
        });
    }

protected:
    scheduling_block(const link_config& config, const frame_settings& settings)
        : d_config(config),
          d_scheduler(config, settings),
          d_pacer(d_scheduler),
          d_counts(d_scheduler.counts()),
          d_queues(config.users()),
          d_rank_warnings(config.users())
    {
        this->set_tag_propagation_policy(block::TPP_DONT);
        this->message_port_register_in(pmt::mp("radio"));
        this->set_msg_handler(pmt::mp("radio"), [this](const pmt::pmt_t& message) {
            if (tells_of_lateness(message)) {
                d_pacer.note_underflow();
            }
        });
        this->message_port_register_in(pmt::mp("report"));
        this->set_msg_handler(pmt::mp("report"), [this](const pmt::pmt_t& message) {
            take_report(message);
        });
    }

    //! Whether some of the last frame has yet to leave.
    virtual bool has_backlog() const = 0;
    //! It may block briefly before it returns false.
    virtual bool may_plan() { return true; }
    virtual void
    send(const core::frame_plan& plan, gr_vector_void_star& outputs, int room) = 0;
    //! Returns what general_work() does.
    virtual int drain(gr_vector_void_star& outputs, int room) = 0;

    const link_config& config() const { return d_config; }
    core::frame_scheduler& frames() { return d_scheduler; }

private:
    bool send_next_frame(const gr_vector_int& available,
                         const gr_vector_const_void_star& inputs,
                         gr_vector_void_star& outputs,
                         int room)
    {
        if (!d_pacer.is_frame_due(std::exchange(d_was_held, false))) {
            return false;
        }
        for (int user = 0; user < d_config.users(); ++user) {
            d_queues[user] = { input_bytes(inputs[user], available[user]),
                               this->is_all_input(user, available[user]) };
        }
        const auto plan = d_scheduler.next_frame(d_queues);
        if (!plan) {
            return false;
        }
        send(*plan, outputs, room);
        for (int user = 0; user < d_config.users(); ++user) {
            this->consume(user, available[user] - int(d_queues[user].bytes.size()));
        }
        d_counts.set(d_pacer.counts());

        d_rank_warnings.note(*this->d_logger, d_scheduler.deficient_users());
        for (const int user : d_scheduler.abandoned_users()) {
            this->d_logger->warn(
                "user {} has not reported its channel for {} frames, and its bytes are "
                "dropped until it does. Connect its report port, raise its SNR, or set "
                "the "
                "frames' patience.",
                user,
                core::frame_scheduler::simulated_patience_frames);
        }
        return true;
    }

    //! Reports arrive between two calls of general_work(), on the same thread.
    void take_report(const pmt::pmt_t& message)
    {
        if (!d_guard.attempt(*this->d_logger, [&] {
                d_scheduler.take_report(report_from_pmt(d_config, message));
            })) {
            d_scheduler.count_malformed_report();
        }
        d_counts.set(d_pacer.counts());
    }

    link_config d_config;
    core::frame_scheduler d_scheduler;
    core::frame_pacer d_pacer;
    core::published<framer_counts> d_counts;
    bool d_was_held = false; // since the last frame, by the buffers after this block
    std::vector<core::user_queue> d_queues;
    update_guard d_guard{ "a report" };
    rank_warnings d_rank_warnings;
};

} // namespace gr::gsfim

#endif
