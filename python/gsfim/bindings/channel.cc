// SPDX-License-Identifier: GPL-3.0-or-later

#include "fields.h"
#include <gnuradio/gsfim/simulated_channel.h>
#include <boost/crc.hpp>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::python {
namespace {

uint64_t seed_from(const py::object& seed)
{
    try {
        return seed.cast<uint64_t>();
    } catch (const py::cast_error&) {
        throw py::value_error(
            py::str("the seed must be a whole number from 0 to 2^64 - 1; got {!r:.60}.")
                .format(seed));
    }
}

//! From a name, a file's path or an array.
void set_profile(const py::object& given, channel_settings& settings)
{
    const py::object found = py::module_::import("gnuradio.gsfim.channel_files")
                                 .attr("name_or_snapshots")(given);
    if (py::isinstance<py::str>(found)) {
        settings.profile = found.cast<std::string>();
        return;
    }
    auto snapshots = std::make_shared<std::vector<core::matrix_stack>>();
    for (const py::handle snapshot : found) {
        snapshots->push_back(
            stack_from_array(snapshot.cast<dense_array<core::sample>>()));
    }
    settings.snapshots = std::move(snapshots);
}

std::optional<uint32_t> checksum_of(const simulated_channel& channel)
{
    const auto snapshots = channel.settings().snapshots;
    if (!snapshots) {
        return {};
    }
    boost::crc_32_type crc;
    for (const core::matrix_stack& snapshot : *snapshots) {
        crc.process_bytes(snapshot.matrix(0),
                          snapshot.shape().size() * sizeof(core::sample));
    }
    return crc.checksum();
}

} // namespace

void bind_channel(py::module_& m)
{
    const channel_settings usual;
    py::class_<simulated_channel, simulated_channel::sptr> type(
        m,
        "simulated_channel",
        "A seeded multi-user MIMO channel, and ideal knowledge of it. Give the same "
        "object to the channel model, the precoder and the demappers.");
    for (const auto& field : fields_of(usual)) {
        const auto name = field.first.cast<std::string>();
        type.def_property_readonly(name.c_str(), [name](const simulated_channel& self) {
            return py::object(fields_of(self.settings())[name.c_str()]);
        });
    }
    type.def(py::init([](const link_config& config,
                         const py::object& profile,
                         double snr_db,
                         const py::object& seed,
                         const py::kwargs& options) {
                 channel_settings settings{ {}, snr_db, seed_from(seed) };
                 read_fields(options, settings);
                 set_profile(profile, settings);
                 const py::gil_scoped_release others_may_run;
                 return simulated_channel::make(config, settings);
             }),
             "config"_a,
             "profile"_a = usual.profile,
             "snr_db"_a = usual.snr_db,
             "seed"_a = usual.seed,
             "The profile is a name, or measured channels: a .npy file or an array, "
             "[snapshot, subcarrier, rx, tx]. Keywords set what options() lists.")
        .def_static("profile_names", core::fading::profile_names)
        .def_property_readonly("config", &simulated_channel::config)
        .def_property_readonly(
            "profile",
            [](const simulated_channel& self) { return self.fading().profile(); })
        .def_property_readonly("seed", &simulated_channel::seed)
        .def_property_readonly("snr_db", &simulated_channel::snr_db)
        .def_property_readonly("noise_power", &simulated_channel::noise_power)
        .def_property_readonly(
            "transmit_energy",
            &simulated_channel::transmit_energy,
            "The mean energy sent per user and data subcarrier, on this channel.")
        .def_property_readonly(
            "checksum", checksum_of, "Of measured channels; otherwise None.")
        .def(
            "options",
            [](const simulated_channel& self) { return fields_of(self.settings()); },
            "The settings that keywords make.")
        .def("set_snr_db",
             &simulated_channel::set_snr_db,
             "snr_db"_a,
             "Takes effect at once.")
        .def("set_doppler_hz",
             &simulated_channel::set_doppler_hz,
             "doppler_hz"_a,
             "Changes how fast the fading moves, if it was made with a Doppler shift or "
             "0.")
        .def(
            "response",
            [](const simulated_channel& self, uint64_t frame) {
                return array_from_stack(self.fading().response(frame));
            },
            "frame"_a,
            "H: [data subcarrier, all users' receive antennas, transmit antenna].")
        .def(
            "equivalent_channel",
            [](const simulated_channel& self, uint64_t frame, int user) {
                self.config().require_user(user);
                return array_from_stack(self.knowledge(frame)->equivalent[user]);
            },
            "frame"_a,
            "user"_a,
            "What a user sees through the precoder: [data subcarrier, receive antenna, "
            "virtual antenna].");
}

} // namespace gr::gsfim::python
