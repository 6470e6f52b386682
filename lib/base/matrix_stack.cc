// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/transpose.h"
#include "lanes/finite.h"
#include "lanes/multiply.h"
#include <gnuradio/gsfim/core/matrix_stack.h>

namespace gr::gsfim::core {

matrix_stack::matrix_stack(stack_shape shape)
    : d_shape(shape), d_values(shape.size() + matrix_padding)
{
}

matrix_stack::matrix_stack(stack_shape shape, span<const sample> row_major)
    : matrix_stack(shape)
{
    assign(row_major);
}

void matrix_stack::assign(span<const sample> row_major)
{
    const stack_shape shape = d_shape;
    if (row_major.size() != shape.size()) {
        refuse("expected {} values, for {} subcarriers of {} x {}; got {}.",
               shape.size(),
               shape.subcarriers,
               shape.rows,
               shape.columns,
               row_major.size());
    }
    const size_t size = size_t(rows()) * columns();
    for (int k = 0; k < subcarriers(); ++k) {
        transpose_items_of<1>({ &row_major[k * size], size, 1 }, rows(), matrix(k));
    }
}

matrix_stack matrix_stack::identity(stack_shape shape)
{
    matrix_stack stack(shape);
    for (int k = 0; k < shape.subcarriers; ++k) {
        for (int column = 0; column < shape.columns; ++column) {
            stack(k, column % shape.rows, column) = 1;
        }
    }
    return stack;
}

void matrix_stack::multiply(const_signal_view in, signal_view out) const
{
    const size_t round = subcarriers();
    for (int k = 0; k < subcarriers(); ++k) {
        // A subcarrier's items lie too far apart for the hardware prefetcher. A cache
        // line of 64 bytes holds 8 samples.
        constexpr int per_line = 8;
        for (size_t i = k + 2; rows() >= per_line && i < in.items(); i += round) {
            for (int column = 0; column < columns(); column += per_line) {
                __builtin_prefetch(&in(i, column));
            }
            for (int row = 0; row < rows(); row += per_line) {
                __builtin_prefetch(&out(i, row), 1);
            }
        }
        core::multiply({ matrix(k), rows(), columns(), rows() },
                       { in.item(k), round * columns() },
                       { out.item(k), round * rows() },
                       in.items() / round);
    }
}

bool matrix_stack::is_finite() const { return all_finite(d_values); }

void matrix_stack::require_shape(stack_shape expected, const char* what) const
{
    if (!(d_shape == expected)) {
        refuse(
            "the {} must have the shape ({}, {}, {}): subcarriers, receiving antennas, "
            "transmitting antennas; got ({}, {}, {}).",
            what,
            expected.subcarriers,
            expected.rows,
            expected.columns,
            subcarriers(),
            rows(),
            columns());
    }
}

} // namespace gr::gsfim::core
