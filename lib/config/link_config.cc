// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <gnuradio/gsfim/link_config.h>
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::gsfim {
namespace {

using core::refuse;
using core::require_range;

constexpr int max_positions = core::pattern_table::max_positions;
constexpr int64_t max_channel_values = int64_t{ 1 } << 24;

void check_antennas(const link_parameters& p)
{
    require_range("the number of users", p.users, 1, 64);
    require_range("the number of transmit antennas", p.tx_antennas, 1, 256);
    require_range("the number of receive antennas", p.rx_antennas, 1, 64);
    require_range(
        "the number of virtual antennas (Ns)", p.virtual_antennas, 1, max_positions);
    require_range(
        "the number of active antennas (Na)", p.active_antennas, 1, max_positions);
    if (p.active_antennas > p.virtual_antennas) {
        refuse("{} active antennas (Na) do not fit in {} virtual antennas (Ns). Activate "
               "fewer or add virtual antennas.",
               p.active_antennas,
               p.virtual_antennas);
    }
}

void check_powers(const link_parameters& p)
{
    if (p.user_powers.empty()) {
        return;
    }
    if (p.power_control != "none") {
        refuse("the power control {} sets the users' powers itself. Leave out the user "
               "powers, or the power control.",
               p.power_control);
    }
    if (p.user_powers.size() != size_t(p.users)) {
        refuse("{} user powers do not fit {} users. Give one for each user, or none.",
               p.user_powers.size(),
               p.users);
    }
    for (const double power : p.user_powers) {
        if (!(power > 0 && std::isfinite(power))) {
            refuse("a user's power must be a positive, finite weight, not in dB; got {}.",
                   power);
        }
    }
}

void check_subblock(const link_parameters& p)
{
    require_range("the subblock size (Nf)", p.subblock_size, 1, max_positions);
    require_range(
        "the number of active subcarriers (Naf)", p.active_subcarriers, 1, max_positions);
    require_range("the rotation angle in degrees", p.angle_deg, -360, 360);
    if (p.active_subcarriers > p.subblock_size) {
        refuse(
            "{} active subcarriers (Naf) do not fit in a subblock of {} (Nf). Activate "
            "fewer or enlarge the subblock.",
            p.active_subcarriers,
            p.subblock_size);
    }
    if (p.rotation == "crm" && core::count_active(p.subblock_size) != 1) {
        refuse("the crm rotation needs a subblock size (Nf) that is a power of two; got "
               "{}. Change the size, or use the vandermonde rotation.",
               p.subblock_size);
    }
}

void check_grid(const link_parameters& p)
{
    require_range("the FFT size", p.fft_size, 1, 32768);
    require_range("the number of data subcarriers, which the FFT size limits,",
                  p.data_subcarriers,
                  1,
                  p.fft_size);
    require_range("the cyclic prefix length, which the FFT size limits,",
                  p.prefix_length,
                  0,
                  p.fft_size);
    require_range("the subcarrier spacing in Hz", p.subcarrier_spacing, 1, 1e9);
    require_range("the number of OFDM symbols per frame", p.symbols_per_frame, 1, 4096);
    if (const int spare = p.data_subcarriers % p.subblock_size; spare != 0) {
        const int below = p.data_subcarriers - spare;
        refuse("subblocks of {} subcarriers (Nf) do not divide {} data subcarriers. Use "
               "a multiple of {}, such as {}, or another subblock size.",
               p.subblock_size,
               p.data_subcarriers,
               p.subblock_size,
               below > 0 ? below : p.subblock_size);
    }
    const int64_t values = int64_t{ p.fft_size } * p.tx_antennas * p.users *
                           std::max(p.rx_antennas, p.virtual_antennas);
    if (values > max_channel_values) {
        refuse(
            "one channel or precoder of this link holds {} values, and the limit is {}. "
            "Use a smaller FFT or fewer antennas.",
            values,
            max_channel_values);
    }
}

link_parameters checked(link_parameters p)
{
    p.rotation =
        core::choose_name("rotation", p.rotation, { "none", "crm", "vandermonde" });
    p.power_control =
        core::choose_name("power control", p.power_control, { "none", "equal-snr" });
    check_antennas(p);
    check_powers(p);
    require_range("the number of RF chains", p.rf_chains, 0, 256);
    require_range("the number of phase bits", p.phase_bits, 0, 16);
    check_subblock(p);
    check_grid(p);
    return p;
}

core::pattern_table
named_table(const char* name, int positions, int active, const core::pattern_rows& rows)
{
    try {
        return { positions, active, rows };
    } catch (const std::invalid_argument& error) {
        refuse("in the {} table, {}", name, error.what());
    }
}

core::codebook make_codebook(const link_parameters& p)
{
    core::codebook book(
        named_table(
            "subcarrier", p.subblock_size, p.active_subcarriers, p.subcarrier_table),
        named_table("antenna", p.virtual_antennas, p.active_antennas, p.antenna_table),
        core::constellation(p.order));
    if (book.bits() == 0) {
        refuse(
            "this link carries no bits: order 1 sends index bits only, and there is "
            "one pattern. Raise the order, or leave antennas or subcarriers inactive.");
    }
    return book;
}

} // namespace

link_config::link_config(const link_parameters& parameters)
{
    link_parameters own = checked(parameters);
    d_codebook = std::make_shared<core::codebook>(make_codebook(own));
    d_precoder = fit_precoder(own, *d_codebook);
    d_parameters = std::make_shared<link_parameters>(std::move(own));
}

void link_config::require_user(int user) const
{
    require_range("the user's number", user, 0, users() - 1);
}

} // namespace gr::gsfim
