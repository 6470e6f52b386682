// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_LANES_MULTIPLY_H
#define INCLUDED_GSFIM_LANES_MULTIPLY_H

#include <gnuradio/gsfim/core/views.h>

namespace gr::gsfim::core {

//! multiply() reads up to this many values past the end of a matrix, and ignores them.
constexpr int matrix_padding = 8;

//! A column-major matrix, or a part of one.
struct matrix_block {
    const sample* data;
    int rows;
    int columns;
    int column_stride;
};

//! Vectors that lie a fixed number of values apart.
template <typename T>
struct strided_vectors {
    T* data;
    size_t stride;
};

//! Multiplies \p count vectors by one matrix.
void multiply(matrix_block matrix,
              strided_vectors<const sample> in,
              strided_vectors<sample> out,
              size_t count);

} // namespace gr::gsfim::core

#endif
