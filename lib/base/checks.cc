// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cctype>
#include <cmath>

namespace gr::gsfim::core {

std::string bare_name(const std::string& name)
{
    std::string result;
    for (const unsigned char letter : name) {
        if (letter != '-' && letter != '_' && std::isspace(letter) == 0) {
            result += char(std::tolower(letter));
        }
    }
    return result;
}

void require_range(const char* what, double value, double lowest, double highest)
{
    if (!(value >= lowest && value <= highest)) {
        refuse("{} must be from {} to {}; got {}.", what, lowest, highest, value);
    }
}

std::string choose_name(const char* what,
                        const std::string& text,
                        const std::vector<std::string>& names)
{
    for (const auto& name : names) {
        if (bare_name(name) == bare_name(text)) {
            return name;
        }
    }
    refuse("there is no {} '{}'. Choose from: {}.", what, text, fmt::join(names, ", "));
}

float noise_power_under(double energy, double snr_db)
{
    if (!(snr_db >= -100)) {
        refuse("the SNR must be at least -100 dB, or inf for no noise; got {}.", snr_db);
    }
    return float(energy * std::pow(10, -snr_db / 10));
}

} // namespace gr::gsfim::core
