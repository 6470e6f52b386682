// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_FRAME_BACKLOG_H
#define INCLUDED_GSFIM_BLOCKS_FRAME_BACKLOG_H

#include "base/sample_queue.h"
#include <algorithm>

namespace gr::gsfim {

//! A backlog of frames. Those that fit are written straight to the port.
class frame_backlog
{
public:
    explicit frame_backlog(int antennas) : d_antennas(antennas) {}

    size_t items() const { return d_placed + d_waiting.size() / d_antennas; }
    bool empty() const { return items() == 0; }

    //! Until the next drain(), which must be to the same port.
    void offer(void* port, int room)
    {
        d_port = static_cast<core::sample*>(port);
        d_room = room;
    }

    //! Room for \p count more items, which is not cleared.
    core::signal_view extend(size_t count)
    {
        if (d_waiting.size() > 0 || d_placed + count > d_room) {
            return { d_waiting.extend(count * d_antennas), count, d_antennas };
        }
        d_placed += count;
        return { d_port + (d_placed - count) * d_antennas, count, d_antennas };
    }

    void clear()
    {
        d_waiting.keep(0);
        d_placed = d_room = 0;
    }

    //! Moves up to \p room items to a port, and counts them.
    int drain(void* port, int room)
    {
        const size_t count = std::min<size_t>(items(), room);
        const size_t moved = (count - d_placed) * d_antennas;
        std::copy_n(d_waiting.begin(),
                    moved,
                    static_cast<core::sample*>(port) + d_placed * d_antennas);
        d_waiting.keep(d_waiting.size() - moved);
        d_placed = d_room = 0;
        return int(count);
    }

private:
    int d_antennas;
    core::sample_queue d_waiting;
    core::sample* d_port = nullptr;
    size_t d_room = 0;
    size_t d_placed = 0;
};

} // namespace gr::gsfim

#endif
