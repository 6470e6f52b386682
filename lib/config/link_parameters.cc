// SPDX-License-Identifier: GPL-3.0-or-later

#include "config/checks.h"
#include <gnuradio/gsfim/link_config.h>
#include <algorithm>
#include <iterator>
#include <string>
#include <tuple>
#include <vector>

namespace gr::gsfim {
namespace {

struct named_sizes {
    const char* name;
    int users, tx, rx, virtual_antennas, active_antennas, subblock, active_subcarriers;
};

constexpr named_sizes presets[] = {
    { "base", 4, 20, 5, 5, 2, 4, 3 }, // the paper's Fig. 4
    { "wide", 4, 32, 4, 8, 1, 4, 2 }, // the paper's Fig. 8
    { "radio-2tx", 1, 2, 2, 2, 1, 4, 3 },
    { "radio-4tx", 2, 4, 2, 2, 1, 4, 3 },
};

auto fields(const link_parameters& p)
{
    return std::tie(p.users,
                    p.tx_antennas,
                    p.rx_antennas,
                    p.virtual_antennas,
                    p.active_antennas,
                    p.subblock_size,
                    p.active_subcarriers,
                    p.order,
                    p.rotation,
                    p.angle_deg,
                    p.precoder,
                    p.power_min,
                    p.power_control,
                    p.user_powers,
                    p.rf_chains,
                    p.phase_bits,
                    p.fft_size,
                    p.data_subcarriers,
                    p.prefix_length,
                    p.subcarrier_spacing,
                    p.symbols_per_frame,
                    p.antenna_table,
                    p.subcarrier_table);
}

} // namespace

std::vector<std::string> link_parameters::preset_names()
{
    std::vector<std::string> names;
    for (const auto& sizes : presets) {
        names.emplace_back(sizes.name);
    }
    return names;
}

link_parameters link_parameters::preset(const std::string& name)
{
    const auto chosen = core::choose_name("preset", name, preset_names());
    const auto& sizes = *std::find_if(std::begin(presets),
                                      std::end(presets),
                                      [&](const auto& p) { return p.name == chosen; });
    link_parameters p;
    p.users = sizes.users;
    p.tx_antennas = sizes.tx;
    p.rx_antennas = sizes.rx;
    p.virtual_antennas = sizes.virtual_antennas;
    p.active_antennas = sizes.active_antennas;
    p.subblock_size = sizes.subblock;
    p.active_subcarriers = sizes.active_subcarriers;
    return p;
}

bool link_parameters::operator==(const link_parameters& other) const
{
    return fields(*this) == fields(other);
}

} // namespace gr::gsfim
