// SPDX-License-Identifier: GPL-3.0-or-later

#include "bindings.h"
#include <gnuradio/gsfim/core/simd.h>
#include <gnuradio/gsfim/version.h>
#include <string_view>

#ifdef GSFIM_GNURADIO_PYBIND_KEY
static_assert(std::string_view(PYBIND11_INTERNALS_ID) == GSFIM_GNURADIO_PYBIND_KEY,
              "GNU Radio was built with another version of pybind11. Install that one.");
#endif

PYBIND11_MODULE(gsfim_python, m)
{
    using namespace gr::gsfim;
    using namespace python;

    py::module_::import("gnuradio.gr"); // for the base classes of the blocks

    m.attr("version") = GSFIM_VERSION;
    m.attr("frame_version") = frame_version;
    m.def("simd_targets",
          core::simd_targets,
          "The instruction sets that this machine has, best first.");
    m.def("simd_target", core::simd_target, "The instruction set in use.");
    m.def("set_simd_target",
          core::set_simd_target,
          "name"_a,
          "Forces an instruction set. A detector keeps the one that it was made with.");

    bind_settings(m);
    bind_arrays(m);
    bind_transmission(m);
    bind_channel(m);
    bind_coding(m);
    bind_simulation(m);
    bind_theory(m);
    bind_blocks(m);
}
