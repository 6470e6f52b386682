// SPDX-License-Identifier: GPL-3.0-or-later

#include "fields.h"
#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/fec/generic_encoder.h>
#include <gnuradio/gsfim/core/signal_quality.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <string>
#include <vector>

namespace gr::gsfim::python {
namespace {

py::list as_list(const py::object& one_or_each)
{
    const bool is_each =
        py::isinstance<py::list>(one_or_each) || py::isinstance<py::tuple>(one_or_each);
    return is_each ? py::list(one_or_each) : py::list(py::make_tuple(one_or_each));
}

void bind_channel_code(py::module_& m)
{
    py::class_<channel_code, channel_code::sptr>(
        m,
        "channel_code",
        "A forward error correcting code. A bare name serves wherever one is wanted.")
        .def(py::init(py::overload_cast<const std::string&>(&channel_code::make)),
             "name"_a = "cc",
             "One of names(), or cc or ldpc for the rate 1/2.")
        .def(py::init(py::overload_cast<fec::generic_encoder::sptr,
                                        fec::generic_decoder::sptr,
                                        float>(&channel_code::make)),
             "encoder"_a,
             "decoder"_a,
             "llr_scale"_a = 1.0F,
             "Any encoder and decoder of gr-fec. The one that this end does not need may "
             "be None.")
        .def_static("names", channel_code::names)
        .def_property_readonly("name", &channel_code::name);
}

void bind_frame_settings(py::module_& m)
{
    const frame_settings usual;
    py::class_<frame_settings>(
        m,
        "frame_settings",
        "How the base station sends its frames. The code and the "
        "order are one for all users, or a list. Times are in seconds.")
        .def(py::init([](const py::object& code,
                         const py::object& order,
                         double backoff_db,
                         double sounding_interval,
                         double max_report_age,
                         double patience,
                         double start_time,
                         double burst_gap,
                         bool waits_for_reports,
                         bool predict,
                         bool continuous,
                         double burst_padding,
                         int window,
                         bool adapt) {
                 frame_settings settings{ {},
                                          {},
                                          backoff_db,
                                          sounding_interval,
                                          max_report_age,
                                          patience,
                                          start_time,
                                          burst_gap,
                                          waits_for_reports,
                                          predict,
                                          continuous,
                                          burst_padding,
                                          window,
                                          adapt };
                 for (const py::handle each : as_list(code)) {
                     settings.codes.push_back(code_from(each));
                 }
                 if (!order.is_none()) {
                     read_field("order", as_list(order), settings.orders);
                 }
                 return settings;
             }),
             "code"_a = "cc",
             py::kw_only(),
             "order"_a = py::none(),
             "backoff_db"_a = usual.backoff_db,
             "sounding_interval"_a = usual.sounding_interval,
             "max_report_age"_a = usual.max_report_age,
             "patience"_a = usual.patience,
             "start_time"_a = usual.start_time,
             "burst_gap"_a = usual.burst_gap,
             "waits_for_reports"_a = usual.waits_for_reports,
             "predict"_a = usual.predict,
             "continuous"_a = usual.continuous,
             "burst_padding"_a = usual.burst_padding,
             "window"_a = usual.window,
             "adapt"_a = usual.adapt)
        .def("require_valid",
             &frame_settings::require_valid,
             "config"_a,
             "Raises ValueError unless these settings suit the link.")
        .def("longest_frame",
             &frame_settings::longest_frame,
             "config"_a,
             "The most seconds from the start of one frame to that of the next.")
        .def_static("usual_window",
                    frame_settings::usual_window,
                    "config"_a,
                    "The window that the radio programs use.")
        .def(
            "signal_quality",
            [](const frame_settings& self, const link_config& config) {
                const core::signal_quality found = core::measure_signal(config, self);
                return py::dict("shoulder_hz"_a = found.shoulder_hz,
                                "shoulder_db"_a = found.shoulder_db,
                                "papr_db"_a = found.papr_db);
            },
            "config"_a,
            "Measures full frames: the power density just outside the band over that "
            "within it, and the peak-to-average power ratio that one sample in 10,000 "
            "exceeds.")
        .def("dac_gain",
             &frame_settings::dac_gain,
             "config"_a,
             "The factor from the OFDM modulator's output to the DAC's input.")
        .def_readonly("codes", &frame_settings::codes)
        .def_readonly("orders", &frame_settings::orders)
        .def_readonly("backoff_db", &frame_settings::backoff_db)
        .def_readonly("sounding_interval", &frame_settings::sounding_interval)
        .def_readonly("max_report_age", &frame_settings::max_report_age)
        .def_readonly("patience", &frame_settings::patience)
        .def_readonly("start_time", &frame_settings::start_time)
        .def_readonly("burst_gap", &frame_settings::burst_gap)
        .def_readonly("waits_for_reports", &frame_settings::waits_for_reports)
        .def_readonly("predict", &frame_settings::predict)
        .def_readonly("continuous", &frame_settings::continuous)
        .def_readonly("burst_padding", &frame_settings::burst_padding)
        .def_readonly("window", &frame_settings::window)
        .def_readonly("adapt", &frame_settings::adapt);
}

} // namespace


void bind_air_settings(py::module_& m)
{
    bind_channel_code(m);
    bind_frame_settings(m);
}

} // namespace gr::gsfim::python
