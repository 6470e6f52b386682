// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_QUEUED_BLOCK_H
#define INCLUDED_GSFIM_BLOCKS_QUEUED_BLOCK_H

#include "blocks/backlog.h"
#include "blocks/stream_block.h"
#include <algorithm>
#include <cstdint>
#include <type_traits>

namespace gr::gsfim {

//! A block with up to one input and one output, which takes input whenever its backlog of
//! output is empty. It ends after its input, or when its reader does.
template <typename Interface, typename Value>
class queued_block : public stream_block<Interface>
{
public:
    //! A new run drops the backlog, unless that came from messages alone: no earlier
    //! output has then been lost.
    bool start() override
    {
        if (this->detail()->ninputs() > 0) {
            d_output.clear();
        }
        d_has_ended = false;
        return stream_block<Interface>::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) final
    {
        const bool needs_input = !required.empty() && wants_input() &&
                                 !this->state_of_input(0).is_closed && !is_unwanted() &&
                                 !is_busy();
        std::fill(required.begin(), required.end(), needs_input ? least_input() : 0);
    }

    int general_work(int noutput_items,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) final
    {
        if (is_unwanted()) {
            return block::WORK_DONE;
        }
        if constexpr (std::is_same_v<Value, core::sample>) {
            d_output.offer(outputs[0], noutput_items);
        }
        if (wants_input() && inputs.empty()) {
            offer(nullptr, 0, this->finished());
        } else if (wants_input()) {
            offer(inputs[0], available[0], this->is_all_input(0, available[0]));
        }
        if (d_output.empty()) {
            return d_has_ended ? block::WORK_DONE : 0;
        }
        return d_output.drain(outputs[0], noutput_items);
    }

protected:
    //! For samples, give the number of antennas.
    template <typename... Arguments>
    explicit queued_block(Arguments... for_backlog) : d_output(for_backlog...)
    {
        this->set_tag_propagation_policy(block::TPP_DONT);
    }

    //! Adds to output(), and returns how many of the \p items it has used. With \p
    //! are_last, none will follow them.
    virtual int take(const void* input, int items, bool are_last) = 0;

    //! take() gets fewer items than this only as the last.
    virtual int least_input() const { return 1; }

    //! Whether to end although the input goes on.
    virtual bool is_unwanted() const { return this->have_readers_left(); }

    //! Whether other threads are at work on what it has taken. take() is then called
    //! even with no input.
    virtual bool is_busy() const { return false; }

    //! Leave it empty while the output is not connected.
    backlog<Value>& output() { return d_output; }

    //! Where the next item that is added to output() will be.
    uint64_t next_offset() { return this->nitems_written(0) + d_output.items(); }

    //! Takes no more input in this run.
    void end() { d_has_ended = true; }
    bool has_ended() const { return d_has_ended; }

private:
    bool wants_input() const { return d_output.empty() && !d_has_ended; }

    void offer(const void* input, int items, bool are_last)
    {
        const int used = this->guarded([&] { return take(input, items, are_last); });
        this->consume_each(std::max(used, 0));
        if (used == block::WORK_DONE ||
            (are_last && items - used < least_input() && !is_busy())) {
            end();
        }
    }

    backlog<Value> d_output;
    bool d_has_ended = false;
};

} // namespace gr::gsfim

#endif
