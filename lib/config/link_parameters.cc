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
    int order = 4;
    //! As the textbooks have it: no precoding, rotation or power minimisation.
    bool is_plain = false;
};

constexpr named_sizes presets[] = {
    { "base", 4, 20, 5, 5, 2, 4, 3 },            // the paper's Fig. 4
    { "wide", 4, 32, 4, 8, 1, 4, 2 },            // the paper's Fig. 8
    { "radio-2tx", 1, 2, 2, 2, 1, 4, 3 },        // two radios with two channels
    { "radio-4tx", 2, 4, 2, 2, 1, 4, 3 },        // a base station with four
    { "radio-2users", 2, 2, 1, 1, 1, 4, 3 },     // one radio with two, in loopback
    { "sm", 1, 4, 4, 4, 1, 1, 1, 4, true },      // spatial modulation
    { "ssk", 1, 4, 4, 4, 1, 1, 1, 1, true },     // space shift keying
    { "gsm", 1, 4, 4, 4, 2, 1, 1, 4, true },     // generalised spatial modulation
    { "ofdm-im", 1, 1, 1, 1, 1, 4, 2, 4, true }, // OFDM with index modulation
    { "vblast", 1, 4, 4, 4, 4, 1, 1, 4, true },  // spatial multiplexing
    { "ofdm", 1, 1, 1, 1, 1, 1, 1, 4, true },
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
    p.order = sizes.order;
    if (sizes.is_plain) {
        p.precoder = p.rotation = "none";
        p.power_min = false;
    }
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
