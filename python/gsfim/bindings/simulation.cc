// SPDX-License-Identifier: GPL-3.0-or-later

#include "bindings.h"
#include <gnuradio/gsfim/core/error_rate.h>

namespace gr::gsfim::python {

void bind_simulation(py::module_& m)
{
    using core::error_counts;
    py::class_<error_counts>(
        m, "error_counts", "Summed over all users. They can be added.")
        .def(py::init<>())
        .def("__add__",
             [](error_counts sum, const error_counts& other) { return sum += other; })
        .def_readonly("subblocks", &error_counts::subblocks)
        .def_readonly("subblock_errors", &error_counts::subblock_errors)
        .def_readonly("bits", &error_counts::bits)
        .def_readonly("bit_errors", &error_counts::bit_errors)
        .def_readonly("budget_hits", &error_counts::budget_hits)
        .def_readonly("packets", &error_counts::packets)
        .def_readonly("packet_errors", &error_counts::packet_errors)
        .def_readonly("missed_frames", &error_counts::missed_frames);

    using core::error_rate_simulator;
    py::class_<error_rate_simulator>(
        m,
        "error_rate_simulator",
        "Counts errors through the real precoder and fading: in the frequency domain, or "
        "with estimated channels through the whole over-the-air loop.")
        .def(
            py::init([](const simulated_channel& channel,
                        const py::object& detector,
                        int threads,
                        const py::object& code,
                        bool soft,
                        bool estimated,
                        double report_age) {
                return std::make_unique<error_rate_simulator>(
                    channel.config(),
                    channel.settings(),
                    detector_from(detector),
                    threads,
                    core::trial_settings{ code_from(code), soft, estimated, report_age });
            }),
            "channel"_a,
            "detector"_a = detector_settings().name,
            "threads"_a = 1,
            py::kw_only(),
            "code"_a = "none",
            "soft"_a = true,
            "estimated"_a = false,
            "report_age"_a = 0.0)
        .def("run",
             &error_rate_simulator::run,
             "first_frame"_a,
             "frames"_a,
             "snrs_db"_a,
             "max_subblocks"_a = UINT64_MAX,
             py::call_guard<py::gil_scoped_release>(),
             "The counts, [frame][snr]. Subblocks past max_subblocks, counted from frame "
             "0, are left out.")
        .def("deficient_frames",
             &error_rate_simulator::deficient_frames,
             "For each user, in how many of the frames so far its channel lost rank.");
}

} // namespace gr::gsfim::python
