// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_MATRIX_STACK_H
#define INCLUDED_GSFIM_CORE_MATRIX_STACK_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/views.h>
#include <vector>

namespace gr::gsfim::core {

//! The size of a matrix_stack.
struct stack_shape {
    int subcarriers = 0;
    int rows = 0;
    int columns = 0;

    size_t size() const { return size_t(subcarriers) * rows * columns; }
    bool operator==(const stack_shape& other) const
    {
        return subcarriers == other.subcarriers && rows == other.rows &&
               columns == other.columns;
    }
};

/*!
 * \brief One complex matrix per subcarrier: a channel, or a precoder's weights.
 *
 * Rows are the receiving antennas and columns the transmitting ones. In memory each
 * matrix is column-major, and the matrices follow each other without gaps.
 */
class GSFIM_API matrix_stack
{
public:
    //! All zeros.
    explicit matrix_stack(stack_shape shape = {});

    /*!
     * \brief Reads `[subcarrier][row][column]`, the order of arrays, tags and messages.
     * \throws std::invalid_argument if the number of values does not fit the shape.
     */
    matrix_stack(stack_shape shape, span<const sample> row_major);

    //! On every subcarrier, column c has a 1 in row c modulo rows(), and zeros elsewhere.
    static matrix_stack identity(stack_shape shape);

    stack_shape shape() const { return d_shape; }
    int subcarriers() const { return d_shape.subcarriers; }
    int rows() const { return d_shape.rows; }
    int columns() const { return d_shape.columns; }

    //! The first entry of a subcarrier's matrix.
    sample* matrix(int subcarrier) { return d_values.data() + offset(subcarrier); }
    const sample* matrix(int subcarrier) const
    {
        return d_values.data() + offset(subcarrier);
    }
    sample& operator()(int subcarrier, int row, int column)
    {
        return matrix(subcarrier)[column * rows() + row];
    }
    sample operator()(int subcarrier, int row, int column) const
    {
        return matrix(subcarrier)[column * rows() + row];
    }

    //! The matrices as the items of a signal, so that they can be moved like one.
    signal_view view()
    {
        return { matrix(0), size_t(subcarriers()), rows() * columns() };
    }
    const_signal_view view() const
    {
        return { matrix(0), size_t(subcarriers()), rows() * columns() };
    }

    //! Takes new values for the same shape. \throws std::invalid_argument
    void assign(span<const sample> row_major);

    //! Multiplies item i of \p in by matrix i modulo subcarriers(). The number of items
    //! must be a multiple of subcarriers().
    void multiply(const_signal_view in, signal_view out) const;

    //! False if any entry is NaN or infinite.
    bool is_finite() const;

    //! \throws std::invalid_argument, naming \p what, unless the shape is \p expected.
    void require_shape(stack_shape expected, const char* what) const;

private:
    size_t offset(int subcarrier) const
    {
        return size_t(subcarrier) * rows() * columns();
    }

    stack_shape d_shape;
    std::vector<sample> d_values;
};

} // namespace gr::gsfim::core

#endif
