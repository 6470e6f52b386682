// SPDX-License-Identifier: GPL-3.0-or-later

#include "record.h"
#include <uhd/exception.hpp>
#include <uhd/utils/safe_call.hpp>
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

record::~record()
{
    if (d_saver.joinable()) {
        d_saver.join();
    }
}

void record::keep(const std::string& section, const figures& values)
{
    const std::lock_guard lock(d_mutex);
    for (const auto& [key, value] : values) {
        d_sections[section][key] = json_of(value);
    }
}

void record::note(const std::string& section, const figures& values)
{
    keep(section, values);
    save();
}

void record::note_in_passing(const std::string& section, const figures& values)
{
    keep(section, values);
    const std::lock_guard lock(d_mutex);
    if (d_path.empty() || d_is_saving.exchange(true)) {
        return;
    }
    if (d_saver.joinable()) {
        d_saver.join();
    }
    d_saver = std::thread([this] {
        UHD_SAFE_CALL(save();)
        d_is_saving = false;
    });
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
    std::unique_lock lock(d_mutex);
    std::vector<std::string>& list = d_lists[{ section, key }];
    list.resize(std::max(list.size(), channel + 1), "null");
    list[channel] = json;
    std::string text;
    for (const std::string& entry : list) {
        text += (text.empty() ? "[" : ", ") + entry;
    }
    d_sections[section][key] = text + "]";
    lock.unlock();
    save();
}

std::string record::as_json()
{
    const std::lock_guard lock(d_mutex);
    std::ostringstream text;
    const char* before_section = "{";
    for (const auto& [section, values] : d_sections) {
        text << before_section << '"' << section << "\": ";
        const char* before_key = "{";
        for (const auto& [key, json] : values) {
            text << before_key << '"' << key << "\": " << json;
            before_key = ", ";
        }
        before_section = "},\n ";
    }
    return text.str() + "}}\n";
}

// A reader sees the whole of one version or of the next.
void record::save()
{
    if (d_path.empty()) {
        return;
    }
    const std::lock_guard lock(d_file_mutex);
    const std::string part = d_path + ".part";
    std::ofstream file(part);
    file << as_json();
    file.close();
    if (!file || rename(part.c_str(), d_path.c_str()) != 0) {
        throw uhd::io_error("the record " + d_path + " cannot be written");
    }
}

} // namespace gr::gsfim::simulated_usrp
