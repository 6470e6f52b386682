// SPDX-License-Identifier: GPL-3.0-or-later

#include "block_classes.h"
#include <gnuradio/gsfim/channel_model.h>
#include <gnuradio/gsfim/deinterleaver.h>
#include <gnuradio/gsfim/demapper.h>
#include <gnuradio/gsfim/error_counter.h>
#include <gnuradio/gsfim/interleaver.h>
#include <gnuradio/gsfim/mapper.h>
#include <gnuradio/gsfim/ofdm_demodulator.h>
#include <gnuradio/gsfim/ofdm_modulator.h>
#include <gnuradio/gsfim/precoder.h>
#include <gnuradio/gsfim/receiver.h>
#include <gnuradio/gsfim/rotator.h>
#include <gnuradio/gsfim/transmitter.h>
#include <string>
#include <utility>

namespace gr::gsfim::python {
namespace {

//! For the precoder, and the transmitter around it.
template <typename Class>
Class& def_precoding(Class&& type)
{
    using T = typename Class::type;
    return type.def(py::init(&T::make), "config"_a, "ideal_channel"_a = py::none())
        .def("error", &T::error, error_doc)
        .def(
            "set_channel",
            [](T& self, const dense_array<core::sample>& channel, float noise_power) {
                const core::matrix_stack stack = stack_from_array(channel);
                const py::gil_scoped_release others_may_run;
                self.set_channel(stack, noise_power);
            },
            "channel"_a,
            "noise_power"_a = 0,
            "Precodes for [data subcarrier, all users' receive antennas, transmit "
            "antenna] from the next frame on. Only regularized uses the noise power.");
}

//! For the demapper, and the receiver around it.
template <typename Class>
Class& def_detecting(Class&& type)
{
    using T = typename Class::type;
    return type.def("error", &T::error, error_doc)
        .def(
            "set_detector",
            [](T& self, const py::object& detector) {
                const detector_settings settings = detector_from(detector);
                const py::gil_scoped_release others_may_run;
                self.set_detector(settings);
            },
            "detector"_a,
            "Takes effect at the next OFDM symbol.")
        .def(
            "set_channel",
            [](T& self, const dense_array<core::sample>& channel, float noise_power) {
                const core::matrix_stack stack = stack_from_array(channel);
                const py::gil_scoped_release others_may_run;
                self.set_channel(stack, noise_power);
            },
            "channel"_a,
            "noise_power"_a,
            "Takes [data subcarrier, receive antenna, virtual antenna] and N0, from the "
            "next OFDM symbol on.")
        .def("budget_hits",
             &T::budget_hits,
             "How many subblocks' searches have stopped at the node budget.");
}

} // namespace

void bind_blocks(py::module_& m)
{
    bind_stage<mapper>(
        m, "mapper", "Maps one user's bytes to subblocks, and pads the last frame.");
    bind_stage<rotator>(m, "rotator", "Spreads each subblock over its subcarriers.");
    bind_stage<interleaver>(m, "interleaver", "Sets a subblock's subcarriers far apart.");
    bind_stage<deinterleaver>(
        m, "deinterleaver", "Brings a subblock's subcarriers together again.");
    bind_stage<ofdm_modulator>(m, "ofdm_modulator", "OFDM on all transmit antennas.");
    bind_stage<ofdm_demodulator>(
        m, "ofdm_demodulator", "OFDM on one user's antennas, with ideal timing.");

    def_precoding(
        sync_class<precoder>(
            m, "precoder", "Sends each user's signal so that the others do not hear it."))
        .def("dropped_updates",
             &precoder::dropped_updates,
             "How many messages were refused.");
    def_precoding(hier_class<transmitter>(
        m, "transmitter", "The base station, from each user's bytes to samples."));

    general_class<channel_model>(
        m,
        "channel_model",
        "A simulated channel's fading, noise and radio faults, with an output for each "
        "user. Behind a framer, give it that framer's settings as frames.")
        .def(py::init(&channel_model::make), "channel"_a, "frames"_a = py::none());

    const std::string usual = detector_settings().name;
    def_detecting(general_class<demapper>(m,
                                          "demapper",
                                          "Detects one user's subblocks. It gives bytes, "
                                          "and LLRs on an optional second output."))
        .def(py::init([](const link_config& config,
                         const py::object& detector,
                         simulated_channel::sptr channel,
                         int user) {
                 return demapper::make(
                     config, detector_from(detector), std::move(channel), user);
             }),
             "config"_a,
             "detector"_a = usual,
             "ideal_channel"_a = py::none(),
             "user"_a = 0)
        .def(
            "dropped_updates", &demapper::dropped_updates, "How many tags were refused.");
    def_detecting(hier_class<receiver>(
                      m,
                      "receiver",
                      "One user, from samples to bytes, and to LLRs if soft is true."))
        .def(py::init([](const link_config& config,
                         const py::object& detector,
                         simulated_channel::sptr channel,
                         int user,
                         bool soft) {
                 return receiver::make(
                     config, detector_from(detector), std::move(channel), user, soft);
             }),
             "config"_a,
             "detector"_a = usual,
             "ideal_channel"_a = py::none(),
             "user"_a = 0,
             "soft"_a = false);

    sync_class<error_counter>(
        m,
        "error_counter",
        "Compares sent and received bytes, and passes on as many as were sent.")
        .def(py::init(&error_counter::make))
        .def("bits", &error_counter::bits)
        .def("bit_errors", &error_counter::bit_errors)
        .def("ber", &error_counter::ber)
        .def("reset", &error_counter::reset);
}

} // namespace gr::gsfim::python
