// SPDX-License-Identifier: GPL-3.0-or-later

#include "record.h"
#include <uhd/exception.hpp>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <sstream>

namespace gr::gsfim::simulated_usrp {
namespace {

std::string json_of(double value)
{
    std::ostringstream text;
    text.precision(15);
    text << value;
    return std::isfinite(value) ? text.str() : "null";
}

} // namespace

void record::note(const std::string& section, const figures& values)
{
    const std::lock_guard lock(d_mutex);
    for (const auto& [key, value] : values) {
        d_sections[section][key] = json_of(value);
    }
    save();
}

void record::note(const std::string& section,
                  const std::string& key,
                  size_t channel,
                  double value)
{
    note_entry(section, key, channel, json_of(value));
}

void record::note(const std::string& section,
                  const std::string& key,
                  size_t channel,
                  const std::string& value)
{
    note_entry(section, key, channel, '"' + value + '"');
}

void record::note_entry(const std::string& section,
                        const std::string& key,
                        size_t channel,
                        const std::string& json)
{
    const std::lock_guard lock(d_mutex);
    std::vector<std::string>& list = d_lists[{ section, key }];
    list.resize(std::max(list.size(), channel + 1), "null");
    list[channel] = json;
    std::string text;
    for (const std::string& entry : list) {
        text += (text.empty() ? "[" : ", ") + entry;
    }
    d_sections[section][key] = text + "]";
    save();
}

// A reader sees the whole of one version or of the next.
void record::save() const
{
    if (d_path.empty()) {
        return;
    }
    const std::string part = d_path + ".part";
    std::ofstream file(part);
    const char* before_section = "{";
    for (const auto& [section, values] : d_sections) {
        file << before_section << '"' << section << "\": ";
        const char* before_key = "{";
        for (const auto& [key, json] : values) {
            file << before_key << '"' << key << "\": " << json;
            before_key = ", ";
        }
        before_section = "},\n ";
    }
    file << "}}\n";
    file.close();
    if (!file || rename(part.c_str(), d_path.c_str()) != 0) {
        throw uhd::io_error("the record " + d_path + " cannot be written");
    }
}

} // namespace gr::gsfim::simulated_usrp
