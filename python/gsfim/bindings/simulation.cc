// SPDX-License-Identifier: GPL-3.0-or-later

#include "fields.h"
#include <gnuradio/gsfim/core/error_rate.h>
#include <gnuradio/gsfim/decoder_settings.h>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace gr::gsfim::python {
namespace {

using core::error_counts;
using core::error_rate_simulator;

std::unique_ptr<error_rate_simulator> make_simulator(const simulated_channel& channel,
                                                     const py::object& detector,
                                                     int threads,
                                                     const py::object& code,
                                                     bool soft,
                                                     bool estimated,
                                                     double report_age,
                                                     int window,
                                                     double sounding_interval,
                                                     bool predict,
                                                     bool adapt)
{
    return std::make_unique<error_rate_simulator>(
        channel.config(),
        channel.settings(),
        detector.is_none() ? decoder_settings().detector : detector_from(detector),
        threads,
        core::trial_settings{ code_from(code),
                              soft,
                              estimated,
                              report_age,
                              {},
                              window,
                              sounding_interval,
                              predict,
                              adapt });
}

py::array run_as_array(error_rate_simulator& simulator,
                       uint64_t first_frame,
                       size_t frames,
                       const std::vector<double>& snrs_db,
                       uint64_t max_subblocks)
{
    dense_array<int64_t> table({ frames, snrs_db.size(), error_counts::fields().size() });
    int64_t* next = table.mutable_data();
    {
        const py::gil_scoped_release others_may_run;
        for (const auto& frame :
             simulator.run(first_frame, frames, snrs_db, max_subblocks)) {
            for (const error_counts& counts : frame) {
                for (const auto& [name, field] : error_counts::fields()) {
                    *next++ = int64_t(counts.*field);
                }
            }
        }
    }
    return table;
}

void bind_counts(py::module_& m)
{
    py::class_<error_counts> type(
        m, "error_counts", "Summed over all users. They can be added.");
    type.def(py::init([](const py::kwargs& given) {
            error_counts counts;
            for (const auto& [name, field] : error_counts::fields()) {
                if (given.contains(name)) {
                    read_field(name, given[name], counts.*field);
                }
            }
            return counts;
        }))
        .def(
            "__add__",
            [](error_counts sum, const error_counts& other) { return sum += other; },
            py::is_operator());
    py::list names;
    for (const auto& [name, field] : error_counts::fields()) {
        type.def_readonly(name, field);
        names.append(name);
    }
    type.attr("names") = py::tuple(names);
    m.def("error_interval",
          core::error_interval,
          "trials"_a,
          "errors"_a,
          "clusters"_a,
          "squares"_a,
          "least_burst"_a = 1.0,
          "The 95% interval of a rate whose errors come in bursts, from the sum of the "
          "squares of the errors in independent clusters.");
}

} // namespace

void bind_simulation(py::module_& m)
{
    bind_counts(m);
    py::class_<error_rate_simulator>(
        m,
        "error_rate_simulator",
        "Counts errors through the real precoder and fading: in the frequency domain, or "
        "with estimated channels through the whole over-the-air loop. The detector may "
        "be a function, as error_rates() describes.")
        .def(py::init(&make_simulator),
             "channel"_a,
             "detector"_a = py::none(),
             "threads"_a = 1,
             py::kw_only(),
             "code"_a = "none",
             "soft"_a = true,
             "estimated"_a = false,
             "report_age"_a = 0.0,
             "window"_a = 0,
             "sounding_interval"_a = 0.0,
             "predict"_a = true,
             "adapt"_a = false)
        .def("run",
             &error_rate_simulator::run,
             "first_frame"_a,
             "frames"_a,
             "snrs_db"_a,
             "max_subblocks"_a = UINT64_MAX,
             py::call_guard<py::gil_scoped_release>(),
             "The counts, [frame][snr]. Subblocks past max_subblocks, counted from frame "
             "0, are left out.")
        .def("run_as_array",
             run_as_array,
             "first_frame"_a,
             "frames"_a,
             "snrs_db"_a,
             "max_subblocks"_a = UINT64_MAX,
             "The same as an array [frame, snr, count], in the order of "
             "error_counts.names.")
        .def("deficient_frames",
             &error_rate_simulator::deficient_frames,
             "For each user, in how many of the frames so far its channel lost rank.")
        .def(
            "seconds",
            [](const error_rate_simulator& self) {
                const core::stage_times times = [&] {
                    const py::gil_scoped_release others_may_run;
                    return self.times();
                }();
                return py::dict("mapper"_a = times.mapper,
                                "channel"_a = times.channel,
                                "precoder"_a = times.precoder,
                                "detector"_a = times.detector);
            },
            "What each stage has taken on all threads, with perfect CSI.");
}

} // namespace gr::gsfim::python
