// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_RECORD_H
#define INCLUDED_GSFIM_SIMULATED_USRP_RECORD_H

#include <atomic>
#include <chrono>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

namespace gr::gsfim::simulated_usrp {

//! What a test can learn of a radio: a JSON file with an object for each section. Any
//! thread may call.
class record
{
public:
    //! With an empty \p path nothing is saved.
    explicit record(std::string path) : d_path(std::move(path)) {}
    ~record();
    record(const record&) = delete;
    record& operator=(const record&) = delete;

    using figures = std::vector<std::pair<std::string, double>>;
    //! Notes them, and saves the file. One that is not finite becomes null.
    void note(const std::string& section, const figures& values);

    //! Saves them in the background: a disk can take longer than a radio's buffer lasts.
    void note_in_passing(const std::string& section, const figures& values);

    //! Notes a channel's entry in a list, and saves the file.
    void note(const std::string& section,
              const std::string& key,
              size_t channel,
              double value);
    void note(const std::string& section,
              const std::string& key,
              size_t channel,
              const std::string& value);

private:
    void note_entry(const std::string& section,
                    const std::string& key,
                    size_t channel,
                    const std::string& json);
    void keep(const std::string& section, const figures& values);
    std::string as_json();
    void save();

    std::string d_path;
    std::mutex d_file_mutex;
    std::atomic<bool> d_is_saving{ false };
    std::thread d_saver;
    std::mutex d_mutex; // of the figures, and of starting the saver
    std::map<std::string, std::map<std::string, std::string>> d_sections; // as JSON
    std::map<std::pair<std::string, std::string>, std::vector<std::string>> d_lists;
};

//! Tells a running stream when to renew its figures.
class record_timer
{
public:
    bool is_due()
    {
        const auto now = std::chrono::steady_clock::now();
        if (now < d_next) {
            return false;
        }
        d_next = now + std::chrono::milliseconds(250);
        return true;
    }

private:
    std::chrono::steady_clock::time_point d_next;
};

} // namespace gr::gsfim::simulated_usrp

#endif
