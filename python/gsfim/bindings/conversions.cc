// SPDX-License-Identifier: GPL-3.0-or-later

// NumPy arrays to and from the core's types.

#include "bindings.h"
#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::gsfim::python {

core::const_signal_view
signal_from_array(const dense_array<core::sample>& array, int antennas, int multiple)
{
    const auto width = array.ndim() >= 2 ? array.shape(array.ndim() - 1) : 0;
    if (width == 0 || (antennas > 0 && width != antennas) ||
        array.size() / width % multiple != 0) {
        throw py::value_error(
            py::str("expected an array [subcarrier, antenna] with a multiple of {} "
                    "subcarriers{}; got the shape {}.")
                .format(multiple,
                        antennas > 0 ? py::str(" and {} antennas").format(antennas)
                                     : py::str(""),
                        array.attr("shape")));
    }
    return { array.data(), size_t(array.size() / width), int(width) };
}

std::vector<uint8_t> bits_from_array(const py::object& given)
{
    const dense_array<double> values(given);
    const double* end = values.data() + values.size();
    const double* wrong =
        std::find_if(values.data(), end, [](double bit) { return bit != 0 && bit != 1; });
    if (wrong != end) {
        throw py::value_error(
            py::str("expected bits, each 0 or 1; got {}.").format(*wrong));
    }
    return { values.data(), end };
}

core::matrix_stack stack_from_array(const dense_array<core::sample>& array)
{
    if (array.ndim() != 3 || array.size() > INT32_MAX) {
        throw py::value_error(py::str("expected an array [subcarrier, receiving antenna, "
                                      "transmitting antenna]; got the shape {}.")
                                  .format(array.attr("shape")));
    }
    return { { int(array.shape(0)), int(array.shape(1)), int(array.shape(2)) },
             { array.data(), size_t(array.size()) } };
}

py::array array_from_stack(const core::matrix_stack& stack)
{
    const dense_array<core::sample> transposed(
        { stack.subcarriers(), stack.columns(), stack.rows() }, stack.matrix(0));
    return transposed.attr("transpose")(0, 2, 1).attr("copy")();
}

} // namespace gr::gsfim::python
