// SPDX-License-Identifier: GPL-3.0-or-later

#include "fields.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <functional>
#include <map>
#include <string>

namespace gr::gsfim::python {
namespace {

template <typename Fields, typename Visit>
void visit_link_fields(Fields& p, Visit visit)
{
    visit("users", p.users);
    visit("tx_antennas", p.tx_antennas);
    visit("rx_antennas", p.rx_antennas);
    visit("virtual_antennas", p.virtual_antennas);
    visit("active_antennas", p.active_antennas);
    visit("subblock_size", p.subblock_size);
    visit("active_subcarriers", p.active_subcarriers);
    visit("order", p.order);
    visit("rotation", p.rotation);
    visit("angle_deg", p.angle_deg);
    visit("precoder", p.precoder);
    visit("power_min", p.power_min);
    visit("power_control", p.power_control);
    visit("user_powers", p.user_powers);
    visit("rf_chains", p.rf_chains);
    visit("phase_bits", p.phase_bits);
    visit("fft_size", p.fft_size);
    visit("data_subcarriers", p.data_subcarriers);
    visit("prefix_length", p.prefix_length);
    visit("subcarrier_spacing", p.subcarrier_spacing);
    visit("symbols_per_frame", p.symbols_per_frame);
    visit("antenna_table", p.antenna_table);
    visit("subcarrier_table", p.subcarrier_table);
}

template <typename Fields, typename Visit>
void visit_detector_fields(Fields& s, Visit visit)
{
    visit("name", s.name);
    visit("separate", s.separate);
    visit("threads", s.threads);
    visit("iterations", s.iterations);
    visit("rho", s.rho);
    visit("rho_x", s.rho_x);
    visit("rho_r", s.rho_r);
    visit("rho_z", s.rho_z);
    visit("starts", s.starts);
    visit("warm_start", s.warm_start);
    visit("polish", s.polish);
    visit("cardinality", s.cardinality);
    visit("threshold", s.threshold);
    visit("children", s.children);
    visit("node_budget", s.node_budget);
    visit("passes", s.passes);
}


py::dict as_dict(const link_config& config)
{
    py::dict fields;
    visit_link_fields(config.parameters(),
                      [&](const char* name, const auto& value) { fields[name] = value; });
    return fields;
}

py::dict as_dict(const detector_settings& settings)
{
    py::dict fields;
    visit_detector_fields(
        settings, [&](const char* name, const auto& value) { fields[name] = value; });
    return fields;
}

link_config changed_link(link_parameters parameters, const py::kwargs& changes)
{
    field_reader reader(changes);
    visit_link_fields(parameters, std::ref(reader));
    reader.require_all_read();
    return link_config(parameters);
}

detector_settings changed_detector(detector_settings settings, const py::kwargs& changes)
{
    field_reader reader(changes);
    visit_detector_fields(settings, std::ref(reader));
    reader.require_all_read();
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
             "ValueError, with the cause, for an impossible link.")
        .def(
            "replace",
            [](const link_config& self, const py::kwargs& changes) {
                return changed_link(self.parameters(), changes);
            },
            "A copy with the fields that keywords name changed.")
        .def_static("preset_names", link_parameters::preset_names)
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
                               core::transmit_energy,
                               "The mean energy sent per user and data subcarrier.")
        .def("noise_power", core::noise_power_at, "snr_db"_a, "N0 at this SNR.");
}

void bind_detector_settings(py::module_& m)
{
    py::class_<detector_settings> type(
        m,
        "detector_settings",
        "Which detector to use, and how. A bare name serves wherever one is wanted.");
    bind_as_value(type);
    type.def(py::init([](const std::string& name, const py::kwargs& changes) {
                 detector_settings settings;
                 settings.name = name;
                 return changed_detector(settings, changes);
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
