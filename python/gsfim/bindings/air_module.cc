// SPDX-License-Identifier: GPL-3.0-or-later

#include "bindings.h"
#include <gnuradio/gsfim/version.h>

PYBIND11_MODULE(air_python, m)
{
    using namespace gr::gsfim;
    using namespace python;

    py::module_::import("gnuradio.gsfim.gsfim_python"); // for the settings' classes

    m.attr("air_frame_version") = air_frame_version;
    bind_air_settings(m);
    bind_air_blocks(m);
}
