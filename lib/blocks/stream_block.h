// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_STREAM_BLOCK_H
#define INCLUDED_GSFIM_BLOCKS_STREAM_BLOCK_H

#include "blocks/streams.h"
#include "threads/published.h"
#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <algorithm>
#include <cstdint>
#include <exception>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

namespace gr::gsfim {

//! How many OFDM symbols a block would like to get at once, given the bytes of one. The
//! default buffers hold less than one, and the lane kernels need batches.
inline int symbols_per_batch(size_t bytes_per_symbol)
{
    constexpr size_t most_bytes = size_t{ 1 } << 20;
    return int(std::clamp<size_t>(most_bytes / bytes_per_symbol, 1, 16));
}

//! Where an input item goes: from the two origins on, items_in inputs give items_out
//! outputs.
struct item_mapping {
    uint64_t items_in = 1;
    uint64_t items_out = 1;
    uint64_t origin_in = 0;
    uint64_t origin_out = 0;

    uint64_t operator()(uint64_t offset) const
    {
        const uint64_t past = offset - origin_in;
        return origin_out + past / items_in * items_out +
               past % items_in * items_out / items_in;
    }
};

/*!
 * \brief What every stream block needs from GNU Radio's scheduler: the sizes of its
 * buffers, and the end of its streams.
 *
 * Both start() and unlock() of a flowgraph begin a new run. GNU Radio empties every
 * buffer, drops the tags and counts items from 0 again. It then calls each block's
 * start(), before any block works. There a block forgets what it holds of the last run.
 */
template <typename Interface>
class stream_block : public Interface
{
public:
    //! The scheduler calls this before each run, while no block has a thread.
    bool check_topology(int ninputs, int noutputs) override
    {
        const block_detail_sptr last = this->detail();
        for (int port = 0; port < noutputs; ++port) {
            mend_buffer_limit(port, last != nullptr);
        }
        // With a limit below the output multiple, the scheduler would ask for no items
        // for ever.
        if (this->is_set_max_noutput_items()) {
            this->set_max_noutput_items(
                std::max(this->max_noutput_items(), this->output_multiple()));
        }
        // unlock() would keep the old number of ports.
        if (last && (last->ninputs() != ninputs || last->noutputs() != noutputs)) {
            this->set_detail(nullptr);
        }
        return true;
    }

    bool start() override
    {
        d_was_unlocked = d_detail.lock() == this->detail();
        d_detail = this->detail();
        d_failure.set({});
        return true;
    }

protected:
    //! Whether unlock() began this run.
    bool was_unlocked() const { return d_was_unlocked; }

    //! Gives each output room for two batches of OFDM symbols.
    void reserve_batches(int items_per_symbol)
    {
        const size_t item_size = this->output_signature()->sizeof_stream_item(0);
        // A buffer is whole pages and whole items, and the scheduler warns if that
        // doubles it.
        const long least = 4096 / std::gcd<long>(long(item_size), 4096);
        const long items =
            2L * items_per_symbol * symbols_per_batch(items_per_symbol * item_size);
        for (int port = 0; port < this->output_signature()->max_streams(); ++port) {
            this->set_min_output_buffer(
                port, std::max({ items, least, long(65536 / item_size) }));
        }
    }

    //! Gives the input room for twice this many items. The scheduler derives that from
    //! the relative rate, which a block that passes no tags has no other use for.
    void reserve_input(uint64_t items)
    {
        this->set_relative_rate(this->output_multiple(), items);
    }

    //! Whether all downstream blocks have ended. The scheduler notices this only once an
    //! output is full, which it may never be.
    bool have_readers_left() const
    {
        const block_detail_sptr ports = this->detail();
        for (int port = 0; port < ports->noutputs(); ++port) {
            const buffer_sptr output = ports->output(port);
            const thread::scoped_lock lock(*output->mutex());
            if (!output->done()) {
                return false;
            }
        }
        return ports->noutputs() > 0;
    }

    struct input_state {
        int items;
        bool is_closed;
    };

    //! As it is now, which may be later than what the scheduler has shown.
    input_state state_of_input(int port) const
    {
        const buffer_reader_sptr input = this->detail()->input(port);
        const thread::scoped_lock lock(*input->mutex());
        return { input->items_available(), input->done() };
    }

    //! Whether an input has ended, with nothing beyond the \p available items.
    bool is_all_input(int port, int available) const
    {
        const input_state input = state_of_input(port);
        return input.is_closed && input.items == available;
    }

    //! The value of a tag on an input's next item, or nil.
    pmt::pmt_t next_tag(const char* key, int port = 0)
    {
        this->get_tags_in_window(d_found, port, 0, 1, pmt::mp(key));
        return d_found.empty() ? pmt::PMT_NIL : d_found.front().value;
    }

    //! For TPP_CUSTOM: passes an input's tags to the output, but for a \p withheld key.
    //! The scheduler rounds an offset to the nearest item, which may lie in the next OFDM
    //! symbol or beyond the stream. This rounds down.
    void pass_tags(uint64_t first_item,
                   uint64_t end_item,
                   const item_mapping& mapping,
                   const char* withheld = nullptr,
                   int port = 0)
    {
        if (this->tag_propagation_policy() != block::TPP_CUSTOM) {
            return;
        }
        this->get_tags_in_range(d_found, port, first_item, end_item);
        for (tag_t& tag : d_found) {
            if (withheld == nullptr || !pmt::eq(tag.key, pmt::mp(withheld))) {
                tag.offset = mapping(tag.offset);
                this->add_item_tag(0, tag);
            }
        }
    }

    //! A throw would end the block's thread, and hang the flowgraph. This logs it, and
    //! returns WORK_DONE in place of what \p work does.
    template <typename Work>
    int guarded(Work work)
    {
        try {
            return work();
        } catch (const boost::thread_interrupted&) { // how the scheduler stops a block
            throw;
        } catch (const std::exception& error) {
            d_failure.set(error.what());
        } catch (...) {
            d_failure.set("something was thrown that is no std::exception.");
        }
        this->d_logger->error("the stream ends here: {}", failure());
        return block::WORK_DONE;
    }

    //! What guarded() has caught in this run. Any thread may ask.
    std::string failure() const { return d_failure.get(); }

private:
    void mend_buffer_limit(int port, bool has_run)
    {
        const long least = this->min_output_buffer(port);
        const long most = this->max_output_buffer(port);
        if (has_run && least > 0 && most >= least) {
            // The scheduler left the last size there, and would ignore the minimum.
            this->set_max_output_buffer(port, -1);
        } else if (most > 0) {
            this->set_max_output_buffer(port,
                                        std::max(most, 2L * this->output_multiple()));
        }
    }

    std::weak_ptr<block_detail> d_detail; // of the last run
    bool d_was_unlocked = false;
    std::vector<tag_t> d_found;
    core::published<std::string> d_failure;
};

} // namespace gr::gsfim

#endif
