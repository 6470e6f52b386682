// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BASE_SAMPLE_QUEUE_H
#define INCLUDED_GSFIM_BASE_SAMPLE_QUEUE_H

#include <gnuradio/gsfim/core/views.h>
#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! Values that are added at one end and dropped at the other, and stay contiguous. A
//! std::vector would set new complex values one by one, which takes longer than an FFT.
class sample_queue
{
public:
    size_t size() const { return d_end - d_first; }
    sample* begin() { return d_values.data() + d_first; }
    sample* end() { return d_values.data() + d_end; }
    const sample* end() const { return d_values.data() + d_end; }

    //! Room for \p count more, which is not cleared.
    sample* extend(size_t count)
    {
        // Moving to the front is cheap while little is left, and keeps it in the cache.
        if (d_first > 0 && (d_first > 4 * size() || d_end + count > d_values.size())) {
            std::copy(begin(), end(), d_values.begin());
            d_end -= std::exchange(d_first, 0);
        }
        if (d_first == 0 && 2 * d_end + count > d_values.size()) {
            d_values.resize(3 * d_end + count);
        }
        d_end += count;
        return end() - count;
    }

    void add(span<const sample> values)
    {
        std::copy(values.begin(), values.end(), extend(values.size()));
    }

    //! Drops the oldest, down to \p count.
    void keep(size_t count)
    {
        d_first = d_end - std::min(count, size());
        if (size() == 0) {
            d_first = d_end = 0;
        }
    }

private:
    std::vector<sample> d_values;
    size_t d_first = 0;
    size_t d_end = 0;
};

//! Gives room for a frame of so many items, which need not be cleared.
using room_maker = std::function<signal_view(size_t items)>;

} // namespace gr::gsfim::core

#endif
