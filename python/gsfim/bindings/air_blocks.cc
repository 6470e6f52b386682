// SPDX-License-Identifier: GPL-3.0-or-later

#include "block_classes.h"
#include "counts.h"
#include <gnuradio/gsfim/base_station.h>
#include <gnuradio/gsfim/channel_recorder.h>
#include <gnuradio/gsfim/estimator.h>
#include <gnuradio/gsfim/fec_decoder.h>
#include <gnuradio/gsfim/fec_encoder.h>
#include <gnuradio/gsfim/frame_assembler.h>
#include <gnuradio/gsfim/iterative_decoder.h>
#include <gnuradio/gsfim/packet_decoder.h>
#include <gnuradio/gsfim/payload_decoder.h>
#include <gnuradio/gsfim/pilot_inserter.h>
#include <gnuradio/gsfim/scheduler.h>
#include <gnuradio/gsfim/user_terminal.h>
#include <string>

namespace gr::gsfim::python {
namespace {

decoder_settings decoding(const py::object& detector,
                          bool soft,
                          const py::object& code,
                          bool stop_at_end,
                          bool live)
{
    return { detector_from(detector),
             soft,
             code.is_none() ? nullptr : code_from(code),
             stop_at_end,
             live };
}

void bind_packet_blocks(py::module_& m)
{
    general_class<packet_encoder>(
        m,
        "packet_encoder",
        "Turns one user's PDUs, or its bytes, into a stream of packets.")
        .def(py::init(&packet_encoder::make), "packet_size"_a = 500)
        .def("finish",
             &packet_encoder::finish,
             "Ends the stream after the packets that have been posted.")
        .def("packets", &packet_encoder::packets)
        .def("dropped_packets", &packet_encoder::dropped_packets);
    general_class<packet_decoder>(
        m,
        "packet_decoder",
        "Finds the intact packets in a stream, and counts the others.")
        .def(py::init(&packet_decoder::make))
        .def("counts", counts_of<packet_decoder>);

    general_class<fec_encoder>(
        m, "fec_encoder", "Encodes, interleaves and scrambles bytes for the mapper.")
        .def(py::init([](const link_config& config, const py::object& code) {
                 return fec_encoder::make(config, code_from(code));
             }),
             "config"_a,
             "code"_a = "cc");
    general_class<fec_decoder>(
        m, "fec_decoder", "Decodes a demapper's LLRs, or its bytes if soft is false.")
        .def(py::init([](const link_config& config, const py::object& code, bool soft) {
                 return fec_decoder::make(config, code_from(code), soft);
             }),
             "config"_a,
             "code"_a = "cc",
             "soft"_a = true);
    general_class<iterative_decoder>(
        m,
        "iterative_decoder",
        "A demapper and a FEC decoder in one loop, with perfect CSI.")
        .def(py::init([](const link_config& config,
                         const py::object& code,
                         const simulated_channel::sptr& channel,
                         int user,
                         const py::object& detector) {
                 return iterative_decoder::make(
                     config, code_from(code), channel, user, detector_from(detector));
             }),
             "config"_a,
             "code"_a,
             "ideal_channel"_a,
             "user"_a = 0,
             "detector"_a = decoder_settings().detector.name)
        .def(
            "set_detector",
            [](iterative_decoder& self, const py::object& detector) {
                self.set_detector(detector_from(detector));
            },
            "detector"_a,
            "Takes effect at the next frame.")
        .def("budget_hits", &iterative_decoder::budget_hits)
        .def("error", &iterative_decoder::error, error_doc);
}

template <typename T>
void bind_scheduling(py::module_& m, const char* name, const char* doc)
{
    general_class<T>(m, name, doc)
        .def(py::init(&T::make), "config"_a, "settings"_a = frame_settings())
        .def(
            "set_time",
            &T::set_time,
            "radio_time"_a,
            "lead"_a = 0.05,
            py::kw_only(),
            "max_lead"_a = 0.0,
            "speed"_a = 1.0,
            "Follows a radio's clock, and makes each frame up to lead seconds before its "
            "time. The lead grows up to max_lead while the host is late. Call it again "
            "every few seconds.")
        .def("counts", counts_of<T>)
        .def("error", &T::error, error_doc);
}

void bind_sending(py::module_& m)
{
    bind_scheduling<framer>(
        m, "framer", "Sends the users' bytes in frames that a radio can carry.");
    bind_scheduling<scheduler>(
        m,
        "scheduler",
        "Plans each frame and codes its bytes, for a transmitter made of single blocks.");
    bind_stage<pilot_inserter>(
        m, "pilot_inserter", "Puts a user's demodulation pilots before its payload.");
    bind_stage<frame_assembler>(
        m,
        "frame_assembler",
        "Adds the preamble, the header, the sounding symbols and the tracking pilots.");

    hier_class<base_station>(
        m,
        "base_station",
        "From each user's PDUs to a radio's samples. With a packet size "
        "it also has a byte input for each user.")
        .def(py::init(&base_station::make),
             "config"_a,
             "settings"_a = frame_settings(),
             "packet_size"_a = 0)
        .def("encoder", &base_station::encoder, "user"_a)
        .def("framer", &base_station::framer);
}

template <typename T>
py::dict last_measurement_of(const T& self)
{
    const py::object facts =
        py::module_::import("pmt").attr("to_python")(self.last_measurement());
    py::dict plain;
    for (const auto& [key, value] : facts.is_none() ? py::dict() : py::dict(facts)) {
        plain[key] = py::hasattr(value, "tolist") ? value.attr("tolist")() : value;
    }
    return plain;
}

template <typename T>
general_class<T> payload_class(py::module_& m, const char* name, const char* doc)
{
    return general_class<T>(m, name, doc)
        .def("counts", counts_of<T>)
        .def("undecodable_frames", &T::undecodable_frames)
        .def("last_measurement",
             last_measurement_of<T>,
             "The latest measurement message as a dictionary, which is empty at first.");
}

void bind_receiving(py::module_& m)
{
    general_class<synchronizer>(
        m, "synchronizer", "Finds frames, and takes them to the frequency domain.")
        .def(py::init(&synchronizer::make), "config"_a)
        .def("counts", counts_of<synchronizer>);
    general_class<estimator>(
        m,
        "estimator",
        "Estimates one user's channels and noise power, and reports them.")
        .def(py::init(&estimator::make), "config"_a, "user"_a = 0);

    const std::string usual = decoder_settings().detector.name;
    payload_class<frame_decoder>(
        m, "frame_decoder", "Detects and decodes one user's payloads into packets.")
        .def(py::init([](const link_config& config,
                         int user,
                         const py::object& detector,
                         bool soft,
                         const py::object& code,
                         bool stop_at_end,
                         bool live) {
                 return frame_decoder::make(
                     config, user, decoding(detector, soft, code, stop_at_end, live));
             }),
             "config"_a,
             "user"_a = 0,
             "detector"_a = usual,
             py::kw_only(),
             "soft"_a = true,
             "custom_code"_a = py::none(),
             "stop_at_end"_a = false,
             "live"_a = false)
        .def(
            "set_detector",
            [](frame_decoder& self, const py::object& detector) {
                self.set_detector(detector_from(detector));
            },
            "detector"_a,
            "Takes effect at the next frame.")
        .def("budget_hits", &frame_decoder::budget_hits)
        .def("shed_frames", &frame_decoder::shed_frames)
        .def("error", &frame_decoder::error, error_doc);

    payload_class<payload_decoder>(
        m, "payload_decoder", "Decodes a demapper's frames into packets.")
        .def(py::init([](const link_config& config,
                         bool soft,
                         const py::object& code,
                         bool stop_at_end) {
                 return payload_decoder::make(config,
                                              soft,
                                              code.is_none() ? nullptr : code_from(code),
                                              stop_at_end);
             }),
             "config"_a,
             "soft"_a = true,
             py::kw_only(),
             "custom_code"_a = py::none(),
             "stop_at_end"_a = false);

    hier_class<user_terminal>(
        m,
        "user_terminal",
        "From a radio's samples to one user's packets, and its reports.")
        .def(py::init([](const link_config& config,
                         int user,
                         const py::object& detector,
                         bool soft,
                         const py::object& code,
                         bool stop_at_end,
                         bool byte_output,
                         bool live) {
                 return user_terminal::make(
                     config,
                     user,
                     decoding(detector, soft, code, stop_at_end, live),
                     byte_output);
             }),
             "config"_a,
             "user"_a = 0,
             "detector"_a = usual,
             py::kw_only(),
             "soft"_a = true,
             "custom_code"_a = py::none(),
             "stop_at_end"_a = false,
             "byte_output"_a = false,
             "live"_a = false)
        .def("synchronizer", &user_terminal::synchronizer)
        .def("decoder", &user_terminal::decoder);

    general_class<channel_recorder>(
        m,
        "channel_recorder",
        "Saves reports as a NumPy file: [snapshot, subcarrier, rx, tx].")
        .def(py::init(&channel_recorder::make),
             "config"_a,
             "path"_a,
             "max_snapshots"_a = 1000)
        .def("snapshots", &channel_recorder::snapshots)
        .def("error",
             &channel_recorder::error,
             "Why writing failed; empty if it has not.");
}

} // namespace

void bind_air_blocks(py::module_& m)
{
    bind_packet_blocks(m);
    bind_sending(m);
    bind_receiving(m);
}

} // namespace gr::gsfim::python
