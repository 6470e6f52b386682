// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CODING_BYTE_GROUPER_H
#define INCLUDED_GSFIM_CODING_BYTE_GROUPER_H

#include <gnuradio/gsfim/core/views.h>
#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Cuts a stream of bytes into groups of one size, however it arrives.
class byte_grouper
{
public:
    explicit byte_grouper(size_t size) : d_size(size) {}

    size_t size() const { return d_size; }

    //! Calls \p take with each full group. With \p are_last, a shorter one may follow.
    template <typename Taker>
    void add(span<const uint8_t> bytes, bool are_last, Taker take)
    {
        for (size_t first = 0; first < bytes.size();) {
            const size_t count = std::min(bytes.size() - first, d_size - d_group.size());
            d_group.insert(d_group.end(), &bytes[first], &bytes[first] + count);
            first += count;
            if (d_group.size() == d_size) {
                take(d_group);
                clear();
            }
        }
        if (are_last && !d_group.empty()) {
            take(d_group);
            clear();
        }
    }

    void clear() { d_group.clear(); }

private:
    size_t d_size;
    std::vector<uint8_t> d_group;
};

} // namespace gr::gsfim::core

#endif
