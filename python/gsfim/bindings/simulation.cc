// SPDX-License-Identifier: GPL-3.0-or-later

#include "bindings.h"
#include <gnuradio/gsfim/core/error_rate.h>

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

//! One number for all users, or a list.
using numbers = std::variant<double, per_user>;

per_user each_user(const numbers& given)
{
    return given.index() == 0 ? per_user{ std::get<0>(given) } : std::get<1>(given);
}

template <typename Class, typename Field>
void def_setting(Class& type, const char* name, Field channel_settings::*field)
{
    type.def_property_readonly(
        name, [field](const simulated_channel& self) { return self.settings().*field; });
}

void bind_channel(py::module_& m)
{
    const channel_settings usual;
    py::class_<simulated_channel, simulated_channel::sptr> type(
        m,
        "simulated_channel",
        "A seeded multi-user MIMO channel, and ideal knowledge of it. Give the same "
        "object to the channel model, the precoder and the demappers. Each setting after "
        "doppler_hz is one number for all users, or a list with one for each.");
    def_setting(type, "doppler_hz", &channel_settings::doppler_hz);
    def_setting(type, "path_loss_db", &channel_settings::path_loss_db);
    def_setting(type, "delay", &channel_settings::delay);
    def_setting(type, "cfo_hz", &channel_settings::cfo_hz);
    def_setting(type, "clock_ppm", &channel_settings::clock_ppm);
    def_setting(type, "dc_offset", &channel_settings::dc_offset);
    type.def(py::init([](const link_config& config,
                         const std::string& profile,
                         double snr_db,
                         const py::object& seed,
                         std::optional<double> doppler_hz,
                         const numbers& path_loss_db,
                         const numbers& delay,
                         const numbers& cfo_hz,
                         const numbers& clock_ppm,
                         const numbers& dc_offset) {
                 return simulated_channel::make(config,
                                                { profile,
                                                  snr_db,
                                                  seed_from(seed),
                                                  doppler_hz,
                                                  each_user(path_loss_db),
                                                  each_user(delay),
                                                  each_user(cfo_hz),
                                                  each_user(clock_ppm),
                                                  each_user(dc_offset) });
             }),
             "config"_a,
             "profile"_a = usual.profile,
             "snr_db"_a = usual.snr_db,
             "seed"_a = usual.seed,
             py::kw_only(),
             "doppler_hz"_a = py::none(),
             "path_loss_db"_a = per_user(),
             "delay"_a = per_user(),
             "cfo_hz"_a = per_user(),
             "clock_ppm"_a = per_user(),
             "dc_offset"_a = per_user())
        .def_static("profile_names", core::fading::profile_names)
        .def_property_readonly("config", &simulated_channel::config)
        .def_property_readonly(
            "profile",
            [](const simulated_channel& self) { return self.fading().profile(); })
        .def_property_readonly("seed", &simulated_channel::seed)
        .def_property_readonly("snr_db", &simulated_channel::snr_db)
        .def_property_readonly("noise_power", &simulated_channel::noise_power)
        .def("set_snr_db",
             &simulated_channel::set_snr_db,
             "snr_db"_a,
             "Takes effect at once.")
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

} // namespace

void bind_simulation(py::module_& m)
{
    bind_channel(m);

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
        .def_readonly("budget_hits", &error_counts::budget_hits);

    using core::error_rate_simulator;
    py::class_<error_rate_simulator>(
        m,
        "error_rate_simulator",
        "Counts errors in the frequency domain, through the real precoder and fading.")
        .def(py::init([](const simulated_channel& channel,
                         const py::object& detector,
                         int threads) {
                 return std::make_unique<error_rate_simulator>(channel.config(),
                                                               channel.settings(),
                                                               detector_from(detector),
                                                               threads);
             }),
             "channel"_a,
             "detector"_a = detector_settings().name,
             "threads"_a = 1)
        .def("run",
             &error_rate_simulator::run,
             "first_frame"_a,
             "frames"_a,
             "snrs_db"_a,
             "max_subblocks"_a = UINT64_MAX,
             py::call_guard<py::gil_scoped_release>(),
             "The counts, [frame][snr]. Subblocks past max_subblocks, counted from frame "
             "0, are left out.");
}

} // namespace gr::gsfim::python
