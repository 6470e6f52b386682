// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BASE_CHECKS_H
#define INCLUDED_GSFIM_BASE_CHECKS_H

#include <fmt/format.h>
#include <algorithm>
#include <iterator>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! Refuses bad input. The message names the cause and a remedy.
template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args)
{
    throw std::invalid_argument(fmt::format(message, std::forward<Args>(args)...));
}

//! Refuses a value outside [lowest, highest], and NaN.
void require_range(const char* what, double value, double lowest, double highest);

//! In lower case, and without spaces, '-' and '_'.
std::string bare_name(const std::string& name);

//! The one of \p names that has the bare_name() of \p text.
std::string choose_name(const char* what,
                        const std::string& text,
                        const std::vector<std::string>& names);

//! The names of a table's rows.
template <typename Row, size_t Count>
std::vector<std::string> names_in(const Row (&rows)[Count])
{
    std::vector<std::string> names;
    for (const Row& row : rows) {
        names.emplace_back(row.name);
    }
    return names;
}

//! The row whose name \p text spells, as in choose_name().
template <typename Row, size_t Count>
const Row& choose_row(const char* what, const std::string& text, const Row (&rows)[Count])
{
    const std::string name = choose_name(what, text, names_in(rows));
    return *std::find_if(std::begin(rows), std::end(rows), [&](const Row& row) {
        return row.name == name;
    });
}

//! N0 for a signal's \p energy and an SNR. Refuses NaN, and an SNR under -100 dB.
float noise_power_under(double energy, double snr_db);

} // namespace gr::gsfim::core

#endif
