// SPDX-License-Identifier: GPL-3.0-or-later

// The timed loops of `gsfim bench`. They are a module of their own so that the library
// does not depend on the baselines.

#include "precoder_workload.h"
#include "workload.h"
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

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

    py::class_<precoder_workload>(m, "precoder_workload")
        .def(py::init<const simulated_channel&>());
    py::class_<precoder_timing>(m, "precoder_timing")
        .def_readonly("seconds", &precoder_timing::seconds)
        .def_readonly("difference", &precoder_timing::difference);
    py::class_<precoder_job>(m, "precoder_job").def("run", &precoder_job::run);
    m.def("own_update", own_update);
    m.def("jacobi_svd_update", jacobi_svd_update);
    m.def("bdc_svd_update", bdc_svd_update);
    m.def("own_apply", own_apply);
#ifdef GSFIM_HAVE_OPENBLAS
    m.def("openblas_apply", openblas_apply);
    m.def("openblas_kernel", openblas_kernel);
#endif
}
