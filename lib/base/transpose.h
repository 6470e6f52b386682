// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BASE_TRANSPOSE_H
#define INCLUDED_GSFIM_BASE_TRANSPOSE_H

#include <gnuradio/gsfim/core/views.h>
#include <array>
#include <cstring>

namespace gr::gsfim::core {

//! transpose_items() for items of Width values, or of any number if that is 0.
template <int Width>
void transpose_items_of(const_signal_view in, size_t rows, sample* out)
{
    const size_t width = Width > 0 ? Width : in.antennas();
    const size_t columns = in.items() / rows;
    for (size_t column = 0; column < columns; ++column) {
        for (size_t row = 0; row < rows; ++row, out += width) {
            std::memcpy(static_cast<void*>(out),
                        in.item(row * columns + column),
                        width * sizeof(sample));
        }
    }
}

//! Reads the items of \p in as a matrix with \p rows rows, and writes them column by
//! column. Short items are copied without a call.
inline void transpose_items(const_signal_view in, size_t rows, sample* out)
{
    constexpr std::array by_width = { transpose_items_of<0>, transpose_items_of<1>,
                                      transpose_items_of<2>, transpose_items_of<3>,
                                      transpose_items_of<4>, transpose_items_of<5> };
    by_width[size_t(in.antennas()) < by_width.size() ? in.antennas() : 0](in, rows, out);
}

} // namespace gr::gsfim::core

#endif
