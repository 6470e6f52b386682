// SPDX-License-Identifier: GPL-3.0-or-later

#include "config/checks.h"
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cctype>

namespace gr::gsfim::core {
namespace {

std::string bare(const std::string& name)
{
    std::string result;
    for (const unsigned char letter : name) {
        if (letter != '-' && letter != '_' && std::isspace(letter) == 0) {
            result += char(std::tolower(letter));
        }
    }
    return result;
}

} // namespace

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
        if (bare(name) == bare(text)) {
            return name;
        }
    }
    refuse("there is no {} '{}'. Choose from: {}.", what, text, fmt::join(names, ", "));
}

} // namespace gr::gsfim::core
