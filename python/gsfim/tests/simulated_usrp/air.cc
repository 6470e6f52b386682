// SPDX-License-Identifier: GPL-3.0-or-later

#include "air.h"
#include <fcntl.h>
#include <sys/file.h>
#include <uhd/exception.hpp>
#include <unistd.h>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <system_error>
#include <thread>

namespace gr::gsfim::simulated_usrp {
namespace {

// The file holds the clock, the sender, the bursts' starts and the samples.
constexpr size_t noted_bursts = 4096;
constexpr off_t sender_at = 2 * sizeof(double);
constexpr off_t bursts_at = sender_at + sizeof(sender);
constexpr off_t samples_at = bursts_at + noted_bursts * sizeof(int64_t);

// A corner of the converter's range reaches √2 of full scale when its phase is turned.
constexpr float wire_full_scale = 20000;
constexpr float wire_limit = 32767;

off_t place_of(int64_t sample, int64_t antennas)
{
    return samples_at + sample * antennas * off_t(2 * sizeof(int16_t));
}

void require_success(bool has_succeeded)
{
    if (!has_succeeded) {
        throw std::system_error(errno, std::generic_category(), "the simulated air");
    }
}

//! Leaves \p values as they are beyond the file's end.
template <typename T>
void read_at(int file, off_t place, T* values, size_t count = 1)
{
    require_success(pread(file, values, count * sizeof(T), place) >= 0);
}

template <typename T>
void write_at(int file, off_t place, const T* values, size_t count = 1)
{
    const size_t size = count * sizeof(T);
    require_success(pwrite(file, values, size, place) == ssize_t(size));
}

double host_time()
{
    const auto time = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(time).count();
}

} // namespace

file_lock::file_lock(int file, int kind) : d_file(file)
{
    while (flock(file, kind) != 0) {
        require_success(errno == EINTR);
    }
}

file_lock::~file_lock() { flock(d_file, LOCK_UN); }

air::air(const uhd::device_addr_t& args) : d_slowdown(args.cast("slowdown", 1.0))
{
    if (!(d_slowdown >= 1 && d_slowdown <= 1e4)) {
        throw uhd::value_error("slowdown must be from 1 to 10000");
    }
    d_file = open(args["air"].c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    require_success(d_file >= 0);
    // It starts at 1 s, since listeners also read a little before their start.
    std::array<double, 2> clock{ host_time() - d_slowdown, d_slowdown };
    {
        const file_lock lock = hold();
        read_at(d_file, 0, &clock);
        write_at(d_file, 0, &clock);
    }
    d_epoch = clock[0];
    if (clock[1] != d_slowdown) {
        close(d_file);
        throw uhd::value_error("all radios on one air need the same slowdown");
    }
}

air::~air() { close(d_file); }

double air::now() const { return (host_time() - d_epoch) / d_slowdown; }

void air::sleep_until(double time) const
{
    std::this_thread::sleep_for(
        std::chrono::duration<double>((time - now()) * d_slowdown));
}

file_lock air::hold() const { return { d_file, LOCK_EX }; }

void air::send(const sender& from, int64_t first, core::const_signal_view samples)
{
    const auto* parts = reinterpret_cast<const float*>(samples.item(0));
    d_wire.resize(2 * samples.values().size());
    std::transform(parts, parts + d_wire.size(), d_wire.begin(), [](float part) {
        return int16_t(
            std::lrint(std::clamp(part * wire_full_scale, -wire_limit, wire_limit)));
    });
    write_at(d_file, sender_at, &from);
    write_at(d_file, place_of(first, from.antennas), d_wire.data(), d_wire.size());
}

std::optional<float> air::listen(tuning listener, int64_t first, core::signal_view heard)
{
    std::fill(heard.values().begin(), heard.values().end(), core::sample{});
    sender from;
    {
        const file_lock lock(d_file, LOCK_SH);
        read_at(d_file, sender_at, &from);
        if (std::abs(from.tuned.frequency - listener.frequency) > 1 ||
            std::abs(from.tuned.rate - listener.rate) > 1e-3) {
            return std::nullopt;
        }
        d_wire.assign(2 * heard.items() * from.antennas, 0);
        read_at(d_file, place_of(first, from.antennas), d_wire.data(), d_wire.size());
    }
    for (int antenna = 0; antenna < std::min(heard.antennas(), int(from.antennas));
         ++antenna) {
        const float scale = from.full_scale[antenna] / wire_full_scale;
        for (size_t i = 0; i < heard.items(); ++i) {
            const int16_t* parts = &d_wire[2 * (i * from.antennas + antenna)];
            heard(i, antenna) = scale * core::sample(parts[0], parts[1]);
        }
    }
    return *std::max_element(from.full_scale.begin(), from.full_scale.end());
}

void air::note_burst(size_t number, int64_t first)
{
    if (number < noted_bursts) {
        write_at(d_file, bursts_at + off_t(number * sizeof(first)), &first);
    }
}

std::optional<int64_t> air::burst_start(size_t number) const
{
    int64_t first = 0;
    if (number < noted_bursts) {
        const file_lock lock(d_file, LOCK_SH);
        read_at(d_file, bursts_at + off_t(number * sizeof(first)), &first);
    }
    return first > 0 ? std::optional(first) : std::nullopt;
}

} // namespace gr::gsfim::simulated_usrp
