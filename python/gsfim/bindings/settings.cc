// SPDX-License-Identifier: GPL-3.0-or-later

#include "fields.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <algorithm>
#include <climits>
#include <cstdint>
#include <map>
#include <string>

namespace gr::gsfim::python {
namespace {

py::dict as_dict(const link_config& config)
{
    py::dict fields = fields_of(config.parameters());
    if (const auto& custom = config.parameters().custom) {
        fields["precoder"] = function_of(*custom);
    }
    return fields;
}

py::dict as_dict(const detector_settings& settings)
{
    py::dict fields = fields_of(settings);
    if (settings.custom) {
        fields["name"] = function_of(*settings.custom);
    }
    return fields;
}

//! A function in the place of the name under \p key is the user's own algorithm.
template <typename Settings, typename Wrap>
void read_with_function(const py::kwargs& changes,
                        const char* key,
                        Wrap wrap,
                        Settings& settings)
{
    const py::dict rest = changes.attr("copy")();
    if (const py::object given = rest.attr("get")(key); is_function(given)) {
        settings.custom = wrap(given);
        rest[key] = "custom";
    } else if (!given.is_none()) {
        settings.custom = nullptr;
    }
    read_fields(rest, settings);
}

//! Without a precoder, sizes that were equal stay equal unless the user gave both. So 8
//! transmit antennas make `sm` choose among 8, and `vblast` use all 8.
void keep_sizes_tied(const link_parameters& before,
                     const py::kwargs& changes,
                     link_parameters& p)
{
    if (p.precoder == before.precoder && p.users > 0 &&
        before.tx_antennas == before.users * before.virtual_antennas) {
        if (!changes.contains("tx_antennas")) {
            p.tx_antennas = int(
                std::clamp<int64_t>(p.virtual_antennas * int64_t{ p.users }, 1, INT_MAX));
        } else if (!changes.contains("virtual_antennas")) {
            p.virtual_antennas = std::max(1, p.tx_antennas / p.users);
        }
    }
    if (before.active_antennas == before.virtual_antennas &&
        !changes.contains("active_antennas")) {
        p.active_antennas = p.virtual_antennas;
    }
    if (before.active_subcarriers == before.subblock_size &&
        !changes.contains("active_subcarriers")) {
        p.active_subcarriers = p.subblock_size;
    }
}

link_config changed_link(const link_parameters& before, const py::kwargs& changes)
{
    link_parameters parameters = before;
    read_with_function(changes, "precoder", precoder_in_python, parameters);
    if (before.precoder == "none") {
        keep_sizes_tied(before, changes, parameters);
    }
    return link_config(parameters);
}

detector_settings changed_detector(detector_settings settings, const py::kwargs& changes)
{
    read_with_function(changes, "name", detector_in_python, settings);
    settings.require_valid();
    return settings;
}

//! Gives a class its fields as properties, and what Python expects of a value.
template <typename T>
void bind_as_value(py::class_<T>& type)
{
    for (const auto& field : as_dict(T())) {
        const auto name = field.first.template cast<std::string>();
        type.def_property_readonly(name.c_str(), [name](const T& self) {
            return py::object(as_dict(self)[name.c_str()]);
        });
    }
    type.def(
        "as_dict",
        [](const T& self) { return as_dict(self); },
        "The keyword arguments that make an equal object.");
    type.def(
        "__eq__",
        [](const T& self, const T& other) { return as_dict(self).equal(as_dict(other)); },
        py::is_operator());
    type.def("__repr__",
             [name = py::str(type.attr("__name__")).cast<std::string>()](const T& self) {
                 py::list parts;
                 for (const auto& [key, value] : as_dict(self)) {
                     parts.append(py::str("{}={!r}").format(key, value));
                 }
                 return py::str("{}({})").format(name, py::str(", ").attr("join")(parts));
             });
}

void bind_link_config(py::module_& m)
{
    py::class_<link_config> type(
        m,
        "link_config",
        "A checked, immutable description of a link, which every block takes.");
    bind_as_value(type);
    type.def(py::init([](const std::string& preset, const py::kwargs& changes) {
                 return changed_link(link_parameters::preset(preset), changes);
             }),
             "preset"_a = "base",
             "Starts from a preset, and changes the fields that keywords name. Raises "
             "ValueError, with the cause, for an impossible link. The precoder may be "
             "your own function (channel, noise_power), from [subcarrier, served users' "
             "receive antennas, transmit antenna] to weights [subcarrier, transmit "
             "antenna, their virtual antennas].")
        .def(
            "replace",
            [](const link_config& self, const py::kwargs& changes) {
                return changed_link(self.parameters(), changes);
            },
            "A copy with the fields that keywords name changed.")
        .def_static("preset_names", link_parameters::preset_names)
        .def_static("precoder_names", link_parameters::precoder_names)
        .def_property_readonly(
            "precoder_traits",
            [](const link_config& self) {
                const precoder_traits& traits = self.traits_of_precoder();
                return py::dict("leaks"_a = traits.leaks,
                                "minimises_power"_a = traits.minimises_power,
                                "has_analog_stage"_a = traits.has_analog_stage,
                                "mixes_antennas"_a = traits.mixes_antennas);
            },
            "How the precoder differs from the others.")
        .def_property_readonly("bits_per_subblock", &link_config::bits_per_subblock)
        .def_property_readonly(
            "index_bits_per_subblock",
            [](const link_config& self) { return self.codebook().index_bits(); })
        .def_property_readonly("bits_per_subcarrier", &link_config::bits_per_subcarrier)
        .def_property_readonly("subblocks_per_symbol", &link_config::subblocks_per_symbol)
        .def_property_readonly("bits_per_symbol", &link_config::bits_per_symbol)
        .def_property_readonly("bits_per_frame", &link_config::bits_per_frame)
        .def_property_readonly("samples_per_symbol", &link_config::samples_per_symbol)
        .def_property_readonly("sample_rate", &link_config::sample_rate)
        .def_property_readonly(
            "bit_rate", &link_config::bit_rate, "Of one user, in bit/s.")
        .def_property_readonly("subcarrier_frequencies",
                               core::subcarrier_frequencies,
                               "Of the data subcarriers, in subcarrier spacings.")
        .def_property_readonly(
            "transmit_chains",
            &link_config::transmit_chains,
            "The RF chains in use: one per antenna unless the precoder is hybrid.")
        .def_property_readonly("transmit_energy",
                               &link_config::transmit_energy,
                               "The mean energy sent per user and data subcarrier.")
        .def("noise_power", core::noise_power_at, "snr_db"_a, "N0 at this SNR.");
}

void bind_detector_settings(py::module_& m)
{
    py::class_<detector_settings> type(
        m,
        "detector_settings",
        "Which detector to use, and how. A bare name serves wherever one is wanted, and "
        "so does your own function, as error_rates() describes it.");
    bind_as_value(type);
    type.def(py::init([](const py::object& name, const py::kwargs& changes) {
                 return changed_detector(detector_from(name), changes);
             }),
             "name"_a = detector_settings().name)
        .def("replace",
             changed_detector,
             "A copy with the fields that keywords name changed.")
        .def("resolved",
             &detector_settings::resolved,
             "config"_a,
             "A copy with every default filled in for this link. Raises ValueError if "
             "the detector cannot run it.")
        .def_property_readonly("has_soft_output", &detector_settings::has_soft_output)
        .def_property_readonly("is_iterative", &detector_settings::is_iterative)
        .def_static("names", detector_settings::names);
}

} // namespace


void bind_settings(py::module_& m)
{
    bind_link_config(m);
    bind_detector_settings(m);
}

} // namespace gr::gsfim::python
