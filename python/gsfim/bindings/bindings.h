// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BINDINGS_BINDINGS_H
#define INCLUDED_GSFIM_BINDINGS_BINDINGS_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::gsfim::python {

namespace py = pybind11;
using namespace py::literals;

void bind_settings(py::module_& m);
void bind_arrays(py::module_& m);
void bind_transmission(py::module_& m);
void bind_channel(py::module_& m);
void bind_coding(py::module_& m);
void bind_simulation(py::module_& m);
void bind_theory(py::module_& m);
void bind_blocks(py::module_& m);
void bind_air_settings(py::module_& m);
void bind_air_blocks(py::module_& m);

inline bool is_function(const py::handle& given)
{
    return PyCallable_Check(given.ptr()) != 0;
}

//! \name A user's Python function as the core calls it, from any thread, and back
//! @{
std::shared_ptr<const custom_detector> detector_in_python(const py::object& function);
std::shared_ptr<const custom_precoder> precoder_in_python(const py::object& function);
py::object function_of(const custom_detector& detector);
py::object function_of(const custom_precoder& precoder);
//! @}

//! From a name, a function or a detector_settings.
inline detector_settings detector_from(const py::object& given)
{
    if (py::isinstance<py::str>(given)) {
        return { given.cast<std::string>() };
    }
    if (is_function(given)) {
        // Only the module of that class can wrap a function.
        return py::type::of<detector_settings>()()
            .attr("replace")("name"_a = given)
            .cast<detector_settings>();
    }
    if (!py::isinstance<detector_settings>(given)) {
        throw py::type_error(
            "a detector is given by its name, by a detector_settings, or as a function.");
    }
    return given.cast<detector_settings>();
}

//! From a name, or from a channel_code.
inline channel_code::sptr code_from(const py::handle& given)
{
    if (py::isinstance<py::str>(given)) {
        return channel_code::make(given.cast<std::string>());
    }
    if (!py::isinstance<channel_code>(given)) {
        throw py::type_error("a code is given by its name, or by a channel_code.");
    }
    return given.cast<channel_code::sptr>();
}

template <typename T>
using dense_array = py::array_t<T, py::array::c_style | py::array::forcecast>;

//! `[..., antenna]`, with a multiple of so many subcarriers. \p antennas is 0 for any
//! number.
core::const_signal_view
signal_from_array(const dense_array<core::sample>& array, int antennas, int multiple);

//! From any array of zeros and ones.
std::vector<uint8_t> bits_from_array(const py::object& given);

//! `[subcarrier, row, column]`. \throws std::invalid_argument for another rank.
core::matrix_stack stack_from_array(const dense_array<core::sample>& array);
py::array array_from_stack(const core::matrix_stack& stack);

} // namespace gr::gsfim::python

#endif
