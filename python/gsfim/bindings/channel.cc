// SPDX-License-Identifier: GPL-3.0-or-later

#include "fields.h"
#include <gnuradio/gsfim/simulated_channel.h>
#include <boost/crc.hpp>
#include <algorithm>
#include <array>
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

py::module_ channel_files()
{
    return py::module_::import("gnuradio.gsfim.channel_files");
}

//! From a name, or from an array `[snapshot, subcarrier, rx, tx]` that has been checked.
simulated_channel::sptr make_channel(const link_config& config,
                                     const py::object& profile,
                                     double snr_db,
                                     const py::object& seed,
                                     const py::dict& options)
{
    channel_settings settings{ {}, snr_db, seed_from(seed) };
    read_fields(options, settings);
    if (py::isinstance<py::str>(profile)) {
        settings.profile = profile.cast<std::string>();
    } else {
        const dense_array<core::sample> array(profile);
        const core::stack_shape shape{ int(array.shape(1)),
                                       int(array.shape(2)),
                                       int(array.shape(3)) };
        auto snapshots = std::make_shared<std::vector<core::matrix_stack>>();
        snapshots->reserve(array.shape(0));
        for (py::ssize_t i = 0; i < array.shape(0); ++i) {
            snapshots->emplace_back(
                shape, core::span<const core::sample>(array.data(i), shape.size()));
        }
        settings.snapshots = std::move(snapshots);
    }
    const py::gil_scoped_release others_may_run;
    return simulated_channel::make(config, settings);
}

py::object snapshots_of(const simulated_channel& channel)
{
    const auto snapshots = channel.settings().snapshots;
    if (!snapshots) {
        return py::none();
    }
    const core::stack_shape shape = snapshots->front().shape();
    dense_array<core::sample> transposed(
        { int(snapshots->size()), shape.subcarriers, shape.columns, shape.rows });
    core::sample* next = transposed.mutable_data();
    for (const core::matrix_stack& snapshot : *snapshots) {
        next = std::copy_n(snapshot.matrix(0), shape.size(), next);
    }
    return transposed.attr("swapaxes")(2, 3);
}

py::object fit_of(const simulated_channel& channel)
{
    const std::optional<core::measured_fit> fit = channel.fading().fit();
    if (!fit) {
        return py::none();
    }
    return py::dict("misfit"_a = fit->misfit,
                    "snapshots"_a = fit->snapshots,
                    "empty_snapshots"_a = fit->empty_snapshots,
                    "null_subcarriers"_a = fit->null_subcarriers,
                    "fft_order"_a = fit->fft_order,
                    "whole_file_scaling"_a = fit->whole_file_scaling);
}

//! Version 0.1 scaled each snapshot, and played null subcarriers. Its checksum, of the
//! values alone, is kept for just those channels that are played as it played them.
std::optional<uint32_t> checksum_of(const simulated_channel& channel)
{
    const std::optional<core::measured_fit> fit = channel.fading().fit();
    if (!fit) {
        return {};
    }
    const channel_settings settings = channel.settings();
    boost::crc_32_type crc;
    for (const core::matrix_stack& snapshot : *settings.snapshots) {
        crc.process_bytes(snapshot.matrix(0),
                          snapshot.shape().size() * sizeof(core::sample));
    }
    if (fit->whole_file_scaling || fit->null_subcarriers > 0 ||
        settings.channel_spacing_hz) {
        const std::array<double, 3> how{ double(fit->whole_file_scaling),
                                         double(fit->snapshots),
                                         settings.channel_spacing_hz.value_or(0) };
        crc.process_bytes(how.data(), sizeof(how));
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
        "A seeded multi-user MIMO channel, and perfect CSI about it. Give the same "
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
                         const py::object& variable,
                         const py::object& axes,
                         const py::kwargs& options) {
                 const py::tuple found = channel_files().attr("read_profile")(
                     profile, config, variable, axes);
                 auto channel = make_channel(config, found[0], snr_db, seed, options);
                 channel_files().attr("warn_of")(found[1], fit_of(*channel));
                 return channel;
             }),
             "config"_a,
             "profile"_a = usual.profile,
             "snr_db"_a = usual.snr_db,
             "seed"_a = usual.seed,
             py::kw_only(),
             "channel_variable"_a = py::none(),
             "channel_axes"_a = py::none(),
             "The profile is a name, or measured channels: an array, or a .npy, .npz, "
             ".mat or HDF5 file. channel_variable names the array in a file of several, "
             "and channel_axes its axes, if they are not 'snapshot,subcarrier,rx,tx'. "
             "Further keywords set what options() lists.")
        .def_static("_restore", make_channel)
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
            "checksum",
            checksum_of,
            "Of measured channels and of how they are played; otherwise None.")
        .def_property_readonly("snapshots",
                               snapshots_of,
                               "A copy of measured channels as they were read, times a "
                               "power of two: [snapshot, subcarrier, rx, tx]. Or None.")
        .def_property_readonly(
            "fit",
            fit_of,
            "What became of measured channels on the link's grid, such as the share of "
            "their power that the cyclic prefix cannot hold, `misfit`. Otherwise None.")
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
