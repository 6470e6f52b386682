// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_BACKLOG_H
#define INCLUDED_GSFIM_BLOCKS_BACKLOG_H

#include "base/sample_queue.h"
#include <algorithm>
#include <vector>

namespace gr::gsfim {

//! Output that waits for room, so that no buffer needs to hold a frame or a packet.
template <typename T>
class backlog
{
public:
    size_t items() const { return d_values.size() - d_sent; }
    bool empty() const { return d_values.size() == d_sent; }

    //! To append to. It has no values while the backlog is empty.
    std::vector<T>& tail() { return d_values; }

    //! Room for \p count more values, which are zero until written.
    core::span<T> extend(size_t count)
    {
        d_values.resize(d_values.size() + count);
        return { d_values.data() + d_values.size() - count, count };
    }

    void add(core::span<const T> values)
    {
        d_values.insert(d_values.end(), values.begin(), values.end());
    }

    void clear()
    {
        d_values.clear();
        d_sent = 0;
    }

    //! Moves up to \p room items to a port, and counts them.
    int drain(void* port, int room)
    {
        const size_t count = std::min<size_t>(items(), room);
        std::copy_n(d_values.data() + d_sent, count, static_cast<T*>(port));
        d_sent += count;
        if (2 * d_sent >= d_values.size()) {
            d_values.erase(d_values.begin(), d_values.begin() + ptrdiff_t(d_sent));
            d_sent = 0;
        }
        return int(count);
    }

private:
    std::vector<T> d_values;
    size_t d_sent = 0;
};


//! The same for vectors across antennas. Those that fit are written straight to the port.
template <>
class backlog<core::sample>
{
public:
    explicit backlog(int antennas) : d_antennas(antennas) {}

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

    void add(core::const_signal_view signal)
    {
        std::copy(signal.values().begin(),
                  signal.values().end(),
                  extend(signal.items()).item(0));
    }

    void clear()
    {
        d_waiting.keep(0);
        d_placed = d_room = 0;
    }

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
