// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_FRAME_WINDOW_H
#define INCLUDED_GSFIM_BLOCKS_FRAME_WINDOW_H

#include <gnuradio/buffer_reader.h>
#include <gnuradio/logger.h>
#include <pmt/pmt.h>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>

namespace gr::gsfim {

/*!
 * \brief Flow control: bounds the frames in flight between a scheduler block and its OFDM
 * modulator, whatever the buffers' sizes.
 *
 * The modulator finds the window by the scheduler's name, which the tag carries. So no
 * wire is needed, and the tag stays plain data.
 */
class frame_window
{
public:
    virtual ~frame_window() = default;

    //! That of the scheduler with this name, or null.
    static std::shared_ptr<frame_window> find(const pmt::pmt_t& name);

    //! For the modulator: it has sent \p frame, and reads from \p input, at least
    //! \p least items at once.
    void
    note_sent(uint64_t frame, size_t clipped, const buffer_reader_sptr& input, int least);

protected:
    //! For a new run, whose first frame is \p next.
    void reset_window(uint64_t next);
    //! Whether frame \p next may be planned. If not, it waits up to a millisecond first.
    bool has_room_for(uint64_t next, logger& log);
    uint64_t clipped_values() const { return d_clipped; }

private:
    using clock = std::chrono::steady_clock;

    void give_way_if_stalled(logger& log);

    std::mutex d_mutex;
    std::condition_variable d_has_sent;
    uint64_t d_size = 0;
    uint64_t d_unsent = 0; // the oldest frame that has not been sent
    std::optional<clock::time_point> d_full_since;
    bool d_is_open = false; // the modulator has ended
    std::weak_ptr<buffer_reader> d_input;
    int d_least_input = 0;
    std::atomic<uint64_t> d_clipped{ 0 };
};

} // namespace gr::gsfim

#endif
