// SPDX-License-Identifier: GPL-3.0-or-later

// The timed loops of `gsfim bench`. They are a module of their own so that the library
// does not depend on the baselines.

#include "workload.h"
#include <pybind11/pybind11.h>

PYBIND11_MODULE(bench_python, m)
{
    namespace py = pybind11;
    using namespace gr::gsfim;
    using namespace bench;

    py::class_<workload>(m, "workload").def(py::init<const simulated_channel&, int>());
    py::class_<timing>(m, "timing")
        .def_readonly("seconds", &timing::seconds)
        .def_readonly("counts", &timing::counts);
    py::class_<contender>(m, "contender").def("run", &contender::run);
    m.def("own_detector", own_detector);
#ifdef GSFIM_HAVE_ITPP
    m.def("itpp_sphere_decoder", itpp_sphere_decoder);
#endif
}
