// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "channel/delay_profile.h"
#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

constexpr int max_paths = 256;

delay_profile own_profile(const channel_settings& settings)
{
    const std::vector<double>& delays = settings.path_delays_ns;
    std::vector<double> powers = settings.path_powers_db;
    if (!powers.empty() && powers.size() != delays.size()) {
        refuse("a profile needs a power for each delay; got {} delays and {} powers.",
               delays.size(),
               powers.size());
    }
    powers.resize(delays.size());
    require_range("the number of paths", double(delays.size()), 1, max_paths);
    std::vector<std::pair<double, double>> paths;
    for (size_t path = 0; path < delays.size(); ++path) {
        require_range("a path's delay in ns", delays[path], 0, 1e9);
        require_range("a path's power in dB", powers[path], -100, 100);
        paths.emplace_back(delays[path], powers[path]);
    }
    std::sort(paths.begin(), paths.end());
    delay_profile profile{ "custom", {}, {} };
    for (const auto& [delay, power] : paths) {
        profile.delays_ns.push_back(delay - paths.front().first);
        profile.powers_db.push_back(power);
    }
    return profile;
}

delay_profile named_profile(const channel_settings& settings)
{
    const std::string name = choose_name("channel", settings.profile, profile_names());
    for (const delay_profile& profile : standard_profiles()) {
        if (profile.name == name) {
            return profile;
        }
    }
    if (name == "iid" || name == "rayleigh") {
        delay_profile profile{ name, {}, {} };
        profile.fades = name == "iid" ? fading_pace::by_frame : fading_pace::by_symbol;
        return profile;
    }
    if (name == "awgn") {
        return { name, { 0 }, { 0 }, {}, fading_pace::never };
    }
    const int paths = settings.paths.value_or(6);
    require_range("the number of paths", paths, 1, max_paths);
    delay_profile profile{
        name, std::vector<double>(paths), std::vector<double>(paths), 100
    };
    std::iota(profile.delays_ns.begin(), profile.delays_ns.end(), 0);
    return profile;
}

} // namespace

const std::vector<delay_profile>& standard_profiles()
{
    static const std::vector<delay_profile> profiles = {
        // 3GPP TS 36.104, annex B.
        { "epa", { 0, 30, 70, 90, 110, 190, 410 }, { 0, -1, -2, -3, -8, -17.2, -20.8 } },
        { "eva",
          { 0, 30, 150, 310, 370, 710, 1090, 1730, 2510 },
          { 0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9 } },
        { "etu",
          { 0, 50, 120, 200, 230, 500, 1600, 2300, 5000 },
          { -1, -1, -1, 0, 0, 0, -3, -5, -7 } },
        // 3GPP TR 38.901, tables 7.7.2-1 to 7.7.2-3, in units of their RMS spread.
        { "tdl-a",
          { 0,      0.3819, 0.4025, 0.5868, 0.4610, 0.5375, 0.6708, 0.5750,
            0.7618, 1.5375, 1.8978, 2.2242, 2.1718, 2.4942, 2.5119, 3.0582,
            4.0810, 4.4579, 4.5695, 4.7966, 5.0066, 5.3043, 9.6586 },
          { -13.4, 0,     -2.2,  -4,    -6,    -8.2,  -9.9,  -10.5,
            -7.5,  -15.9, -6.6,  -16.7, -12.4, -15.2, -10.8, -11.3,
            -12.7, -16.2, -18.3, -18.9, -16.6, -19.9, -29.7 },
          300 },
        { "tdl-b",
          { 0,      0.1072, 0.2155, 0.2095, 0.2870, 0.2986, 0.3752, 0.5055,
            0.3681, 0.3697, 0.5700, 0.5283, 1.1021, 1.2756, 1.5474, 1.7842,
            2.0169, 2.8294, 3.0219, 3.6187, 4.1067, 4.2790, 4.7834 },
          { 0,    -2.2, -4,   -3.2, -9.8, -1.2,  -3.4, -5.2,  -7.6,  -3,   -8.9, -9,
            -4.8, -5.7, -7.5, -1.9, -7.6, -12.2, -9.8, -11.4, -14.9, -9.2, -11.3 },
          300 },
        { "tdl-c",
          { 0,      0.2099, 0.2219, 0.2329, 0.2176, 0.6366, 0.6448, 0.6560,
            0.6584, 0.7935, 0.8213, 0.9336, 1.2285, 1.3083, 2.1704, 2.7105,
            4.2589, 4.6003, 5.4902, 5.6077, 6.3065, 6.6374, 7.0427, 8.6523 },
          { -4.4,  -1.2,  -3.5,  -5.2,  -2.5, 0,     -2.2,  -3.9,
            -7.4,  -7.1,  -10.7, -11.1, -5.1, -6.8,  -8.7,  -13.2,
            -13.9, -13.9, -15.8, -17.1, -16,  -15.7, -21.6, -22.8 },
          300 },
    };
    return profiles;
}

std::vector<std::string> profile_names()
{
    std::vector<std::string> names = { "iid" };
    for (const auto& profile : standard_profiles()) {
        names.push_back(profile.name);
    }
    names.insert(names.end(), { "few-path", "rayleigh", "awgn" });
    return names;
}

std::vector<double> delay_profile::shares() const
{
    std::vector<double> powers(powers_db.size());
    std::transform(powers_db.begin(), powers_db.end(), powers.begin(), [](double db) {
        return std::pow(10, db / 10);
    });
    const double total = std::accumulate(powers.begin(), powers.end(), 0.0);
    for (double& power : powers) {
        power /= total;
    }
    return powers;
}

double delay_profile::rms_spread() const
{
    const std::vector<double> weights = shares();
    const double mean =
        std::inner_product(weights.begin(), weights.end(), delays_ns.begin(), 0.0);
    double variance = 0;
    for (size_t path = 0; path < weights.size(); ++path) {
        variance += weights[path] * std::pow(delays_ns[path] - mean, 2);
    }
    return std::sqrt(variance);
}

delay_profile profile_of(const channel_settings& settings)
{
    const bool is_own =
        !settings.path_delays_ns.empty() || !settings.path_powers_db.empty();
    delay_profile profile = is_own ? own_profile(settings) : named_profile(settings);
    if (settings.paths && profile.name != "few-path") {
        refuse("the number of paths is a setting of the few-path channel, not of {}.",
               profile.name);
    }
    if (settings.delay_spread_ns &&
        (profile.delays_ns.empty() || profile.fades == fading_pace::never)) {
        refuse("the {} channel has no delays to spread. Choose one with paths, such as "
               "tdl-a.",
               profile.name);
    }
    const auto wanted =
        settings.delay_spread_ns ? settings.delay_spread_ns : profile.usual_spread_ns;
    if (const double own = profile.rms_spread(); wanted && own > 0) {
        require_range("the delay spread in ns", *wanted, 0, 1e9);
        for (double& delay : profile.delays_ns) {
            delay *= *wanted / own;
        }
    }
    return profile;
}

} // namespace gr::gsfim::core
