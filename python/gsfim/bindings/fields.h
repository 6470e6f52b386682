// SPDX-License-Identifier: GPL-3.0-or-later

// Settings are made from keyword arguments, and are then read-only.

#ifndef INCLUDED_GSFIM_BINDINGS_FIELDS_H
#define INCLUDED_GSFIM_BINDINGS_FIELDS_H

#include "bindings.h"
#include <type_traits>
#include <vector>

namespace gr::gsfim::python {

//! Sets the fields that keyword arguments name. None leaves a field as it is, and a
//! number serves as a list of one.
class field_reader
{
public:
    explicit field_reader(const py::kwargs& given) : d_left(given.attr("copy")()) {}

    template <typename T>
    void operator()(const char* name, T& field)
    {
        d_names.append(name);
        py::object value = d_left.attr("pop")(name, py::none());
        if (value.is_none()) {
            return;
        }
        if (std::is_same_v<T, std::vector<double>> &&
            !py::isinstance<py::iterable>(value)) {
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

    void require_all_read() const
    {
        for (const auto& item : d_left) {
            throw py::type_error(
                py::str("there is no setting {!r}. Choose from: {}.")
                    .format(item.first, py::str(", ").attr("join")(d_names)));
        }
    }

private:
    py::dict d_left;
    py::list d_names;
};

} // namespace gr::gsfim::python

#endif
