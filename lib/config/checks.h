// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CONFIG_CHECKS_H
#define INCLUDED_GSFIM_CONFIG_CHECKS_H

#include <fmt/format.h>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! Refuses bad input. The message names the cause and the way out.
template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args)
{
    throw std::invalid_argument(fmt::format(message, std::forward<Args>(args)...));
}

//! Refuses a value outside [lowest, highest], and NaN.
void require_range(const char* what, double value, double lowest, double highest);

//! The one of \p names that \p text spells, ignoring case, spaces, '-' and '_'.
std::string choose_name(const char* what,
                        const std::string& text,
                        const std::vector<std::string>& names);

} // namespace gr::gsfim::core

#endif
