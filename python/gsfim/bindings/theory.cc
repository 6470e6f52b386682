// SPDX-License-Identifier: GPL-3.0-or-later

#include "bindings.h"
#include <gnuradio/gsfim/core/theory.h>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::python {

void bind_theory(py::module_& m)
{
    using core::estimate;
    const auto as_pair = [](const estimate& figure) {
        return std::pair(figure.value, figure.error);
    };
    m.def(
        "union_bound",
        [=](const simulated_channel& channel, const std::vector<double>& snrs_db) {
            std::vector<std::pair<double, double>> bounds;
            for (const estimate& bound :
                 core::union_bound(channel.config(), channel.settings(), snrs_db)) {
                bounds.push_back(as_pair(bound));
            }
            return bounds;
        },
        "channel"_a,
        "snrs_db"_a,
        py::call_guard<py::gil_scoped_release>(),
        "The union bound on the BER of ML detection, and its standard error, at each "
        "SNR.");
    m.def("require_summable",
          core::require_summable,
          "config"_a,
          "Raises ValueError if the mutual information has too many codewords to sum.");
    m.def(
        "measure_rates",
        [=](const simulated_channel& channel,
            const std::vector<double>& snrs_db,
            uint64_t subblocks,
            bool capacity_only) {
            std::vector<std::array<std::pair<double, double>, 3>> points;
            for (const auto& rates : core::measure_rates(channel.config(),
                                                         channel.settings(),
                                                         snrs_db,
                                                         subblocks,
                                                         capacity_only)) {
                points.push_back({ as_pair(rates.capacity),
                                   as_pair(rates.joint),
                                   as_pair(rates.bitwise) });
            }
            return points;
        },
        "channel"_a,
        "snrs_db"_a,
        "subblocks"_a,
        "capacity_only"_a,
        py::call_guard<py::gil_scoped_release>(),
        "At each SNR, the capacity and the joint and the bit-wise mutual information, "
        "each with its standard error.");
}

} // namespace gr::gsfim::python
