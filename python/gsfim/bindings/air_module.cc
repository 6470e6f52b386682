// SPDX-License-Identifier: GPL-3.0-or-later

#include "air.h"
#include <gnuradio/gsfim/version.h>

namespace gr::gsfim::python {
detector_settings detector_from(const py::handle& given)
{
    return py::isinstance<py::str>(given) ? [&] { detector_settings s; s.name = given.cast<std::string>(); return s; }() : given.cast<detector_settings>();
}
} // namespace gr::gsfim::python

PYBIND11_MODULE(air_python, m)
{
    using namespace gr::gsfim;
    using namespace python;

    py::module_::import("gnuradio.gsfim.gsfim_python"); // for the settings' classes

    m.attr("air_frame_version") = air_frame_version;
    bind_air_settings(m);
    bind_air_blocks(m);
}
