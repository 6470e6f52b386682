// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_window.h"
#include <gnuradio/basic_block.h>
#include <gnuradio/block_registry.h>
#include <algorithm>
#include <exception>

namespace gr::gsfim {
namespace {

//! The framer has one frame under way. A second lets the chain's blocks work in parallel,
//! and makes its channel state information one frame older.
constexpr uint64_t frames_under_way = 2;
//! Far more than a frame takes through the chain, even on a busy computer.
constexpr std::chrono::milliseconds stall_time(500);

} // namespace

std::shared_ptr<frame_window> frame_window::find(const pmt::pmt_t& name)
{
    try {
        return std::dynamic_pointer_cast<frame_window>(
            global_block_registry.block_lookup(name));
    } catch (const std::exception&) { // as for a stream that was recorded
        return nullptr;
    }
}

void frame_window::note_sent(uint64_t frame,
                             size_t clipped,
                             const buffer_reader_sptr& input,
                             int least)
{
    d_clipped += clipped;
    const std::lock_guard lock(d_mutex);
    d_unsent = std::max(d_unsent, frame + 1);
    d_full_since.reset();
    d_size = d_input.expired() ? frames_under_way : d_size;
    d_input = input;
    d_least_input = least;
    d_has_sent.notify_one();
}

void frame_window::reset_window(uint64_t next)
{
    const std::lock_guard lock(d_mutex);
    d_size = frames_under_way;
    d_unsent = next;
    d_full_since.reset();
    d_is_open = false;
    d_input.reset();
}

bool frame_window::has_room_for(uint64_t next, logger& log)
{
    std::unique_lock lock(d_mutex);
    if (d_is_open || next < d_unsent + d_size) {
        return true;
    }
    give_way_if_stalled(log);
    // Even if room comes, the reports that arrive meanwhile are to be read first.
    d_has_sent.wait_for(lock, std::chrono::milliseconds(1));
    return false;
}

//! The window must not hang a chain that has no modulator, one whose modulator has ended,
//! or one that needs more frames to go on.
void frame_window::give_way_if_stalled(logger& log)
{
    d_full_since = d_full_since.value_or(clock::now());
    const bool has_stalled = clock::now() - *d_full_since > stall_time;
    const buffer_reader_sptr input = d_input.lock();
    if (!input) {
        if (has_stalled) {
            d_full_since.reset();
            d_size *= 16;
        }
        return;
    }
    const thread::scoped_lock lock(*input->mutex());
    d_is_open = input->done();
    if (input->items_available() >= d_least_input) { // it is the reader that is slow
        d_full_since.reset();
    } else if (has_stalled) {
        d_full_since.reset();
        d_size *= 2;
        log.warn(
            "a block before the OFDM modulator is slow, or holds frames back. Up to {} "
            "may now be under way, which ages the channel state information.",
            d_size);
    }
}

} // namespace gr::gsfim
