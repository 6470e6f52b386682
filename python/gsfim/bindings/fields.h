// SPDX-License-Identifier: GPL-3.0-or-later

// Settings are made from keyword arguments, and are then read-only.

#ifndef INCLUDED_GSFIM_BINDINGS_FIELDS_H
#define INCLUDED_GSFIM_BINDINGS_FIELDS_H

#include "bindings.h"
#include <type_traits>
#include <vector>

namespace gr::gsfim::python {

template <typename Settings>
py::dict fields_of(const Settings& settings)
{
    py::dict fields;
    core::for_each_field<Settings>(
        [&](const char* name, auto of) { fields[name] = of(settings); });
    return fields;
}

//! A number serves as a list of one.
template <typename T>
void read_field(const char* name, py::object value, T& field)
{
    if (std::is_same_v<T, std::vector<double>> && !py::isinstance<py::iterable>(value)) {
        value = py::make_tuple(value);
    }
    try {
        field = value.cast<T>();
    } catch (const py::cast_error&) {
        throw py::value_error(
            py::str("{} cannot be {!r:.60}: that is the wrong type, or too large.")
                .format(name, value));
    }
}

//! Sets the fields that keyword arguments name. None leaves a field as it is.
template <typename Settings>
void read_fields(const py::dict& given, Settings& settings)
{
    const py::dict left = given.attr("copy")();
    core::for_each_field<Settings>([&](const char* name, auto of) {
        if (const py::object value = left.attr("pop")(name, py::none());
            !value.is_none()) {
            read_field(name, value, of(settings));
        }
    });
    for (const auto& item : left) {
        throw py::type_error(
            py::str("there is no setting {!r}. Choose from: {}.")
                .format(item.first, py::str(", ").attr("join")(fields_of(settings))));
    }
}

} // namespace gr::gsfim::python

#endif
