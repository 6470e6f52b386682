// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <gnuradio/gsfim/link_config.h>
#include <string>
#include <vector>

namespace gr::gsfim {
namespace {

struct named_sizes {
    const char* name;
    int users, tx, rx, virtual_antennas, active_antennas, subblock, active_subcarriers;
};

constexpr named_sizes presets[] = {
    { "base", 4, 20, 5, 5, 2, 4, 3 },        // the paper's Fig. 4
    { "wide", 4, 32, 4, 8, 1, 4, 2 },        // the paper's Fig. 8
    { "radio-2tx", 1, 2, 2, 2, 1, 4, 3 },    // two radios with two channels
    { "radio-4tx", 2, 4, 2, 2, 1, 4, 3 },    // a base station with four
    { "radio-2users", 2, 2, 1, 1, 1, 4, 3 }, // one radio with two, in loopback
};

} // namespace

std::vector<std::string> link_parameters::preset_names()
{
    return core::names_in(presets);
}

link_parameters link_parameters::preset(const std::string& name)
{
    const named_sizes& sizes = core::choose_row("preset", name, presets);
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
    bool are_equal = custom == other.custom;
    core::for_each_field<link_parameters>([&](const char* /*name*/, auto of) {
        are_equal = are_equal && of(*this) == of(other);
    });
    return are_equal;
}

} // namespace gr::gsfim
