// SPDX-License-Identifier: GPL-3.0-or-later

#include "clocks.h"
#include <uhd/exception.hpp>
#include <uhd/utils/log.hpp>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace gr::gsfim::simulated_usrp {

clocks::clocks(const profile& kind, const uhd::device_addr_t& args)
    : d_kind(kind),
      d_air(args),
      d_offsets(args.cast<size_t>("boards", 1)),
      d_master(kind.master_clock),
      d_follows_rates(kind.is_b200_series)
{
    if (boards() == 0 || (kind.is_b200_series && boards() > 1)) {
        throw uhd::value_error("this radio cannot have " + args["boards"] + " boards");
    }
    if (args.has_key("master_clock_rate")) {
        fix_master(args.cast("master_clock_rate", 0.0));
    }
    for (size_t board = 0; board < boards(); ++board) {
        d_offsets[board] = 1000.0 * double(board + 1);
    }
}

// Pulses come at the host's seconds, because UHD waits for them by the host's clock.
double clocks::pulse(int ahead) const
{
    return (std::floor(d_air.now() * d_air.slowdown()) + ahead) / d_air.slowdown();
}

void clocks::set_time_of_next_pulse(size_t board, double time)
{
    d_offsets[board] = time - pulse(1);
}

bool clocks::are_aligned() const
{
    return std::all_of(d_offsets.begin(), d_offsets.end(), [this](double other) {
        return other == offset();
    });
}

void clocks::fix_master(double rate)
{
    if (!(std::abs(d_kind.master_clocks.clip(rate) - rate) < 1)) {
        throw uhd::value_error("the " + d_kind.mboard + " has no master clock rate of " +
                               std::to_string(rate / 1e6) + " MHz");
    }
    d_follows_rates = false;
    change_master(rate);
}

// The time is a count of ticks, which goes on and is read at the new rate.
void clocks::change_master(double rate)
{
    if (rate != d_master) {
        for (size_t board = 0; board < boards(); ++board) {
            set_time(board, time(board) * d_master / rate);
        }
        d_master = rate;
    }
}

// The fastest clock that is a power of two times all rates, but never just twice.
void clocks::follow_rates()
{
    if (!d_follows_rates || d_requested.empty()) {
        return;
    }
    const double most = d_kind.master_clocks.stop() / double(d_channels);
    int64_t common = 1;
    for (const auto& [dsp, rate] : d_requested) {
        if (rate > most + 1) {
            throw uhd::value_error("the sample rate exceeds the maximum tick rate of " +
                                   std::to_string(most / 1e6) + " MHz");
        }
        common = std::lcm(common, int64_t(std::llround(rate)));
        if (double(common) > most) {
            UHD_LOG_WARNING("B200", "No tick rate suits all of these sample rates.");
            return;
        }
    }
    const double factor = std::exp2(std::floor(std::log2(most / double(common))));
    change_master(double(common) * (factor == 2 ? 1 : factor));
}

int clocks::divisor(double rate) const
{
    int best = 1;
    for (int halvings = 0; halvings <= d_kind.halfbands; ++halvings) {
        for (int cic = 1; cic <= d_kind.most_cic; ++cic) {
            const int other = cic << halvings;
            if (std::abs(d_master / other - rate) < std::abs(d_master / best - rate)) {
                best = other;
            }
        }
    }
    return best;
}

void clocks::request_rate(const std::string& dsp, double rate)
{
    d_requested[dsp] = std::max(rate, 1.0);
    try {
        follow_rates();
    } catch (const uhd::value_error&) {
        d_requested.erase(dsp);
        throw;
    }
    if (const int by = divisor(rate); d_kind.halfbands > 0 && by > 1 && by % 2 == 1) {
        UHD_LOG_WARNING("CORES",
                        "The master clock is an odd multiple of the rate, "
                            << by << ". Expect CIC rolloff.");
    }
}

double clocks::rate(const std::string& dsp) const
{
    const auto requested = d_requested.find(dsp);
    return d_master / divisor(requested == d_requested.end() ? 1e6 : requested->second);
}

void clocks::admit_stream(size_t channels)
{
    if (!d_kind.is_b200_series) {
        return;
    }
    d_channels = std::max(d_channels, channels);
    follow_rates();
    if (const double most = d_kind.master_clocks.stop() / double(channels);
        d_master >= most + 1) {
        throw uhd::value_error("the master clock rate exceeds the maximum of " +
                               std::to_string(most / 1e6) + " MHz for two channels");
    }
}

} // namespace gr::gsfim::simulated_usrp
