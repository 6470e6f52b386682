// SPDX-License-Identifier: GPL-3.0-or-later

#include "air.h"
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <system_error>
#include <vector>

namespace gr::gsfim::simulated_usrp {
namespace {

// The file holds the epoch, the sender's tuning, the bursts' starts and the samples.
constexpr size_t noted_bursts = 4096;
constexpr off_t tuning_at = sizeof(double);
constexpr off_t bursts_at = tuning_at + sizeof(tuning);
constexpr off_t samples_at = bursts_at + noted_bursts * sizeof(int64_t);

constexpr float full_scale = 32767;

struct wire_sample {
    int16_t real;
    int16_t imag;
};

wire_sample to_wire(core::sample value)
{
    const auto part = [](float x) {
        return int16_t(std::lrint(std::clamp(x, -1.0F, 1.0F) * full_scale));
    };
    return { part(value.real()), part(value.imag()) };
}

core::sample from_wire(wire_sample value)
{
    return core::sample(value.real, value.imag) / full_scale;
}

off_t place_of(int64_t sample, int antennas)
{
    return samples_at + sample * antennas * off_t(sizeof(wire_sample));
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

class file_lock
{
public:
    file_lock(int file, int kind) : d_file(file)
    {
        while (flock(file, kind) != 0) {
            require_success(errno == EINTR);
        }
    }
    ~file_lock() { flock(d_file, LOCK_UN); }
    file_lock(const file_lock&) = delete;
    file_lock& operator=(const file_lock&) = delete;

private:
    int d_file;
};

double host_time()
{
    const auto time = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(time).count();
}

} // namespace

core::sample converted(core::sample value) { return from_wire(to_wire(value)); }

air::air(const std::string& path)
    : d_file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600))
{
    require_success(d_file >= 0);
    const file_lock lock(d_file, LOCK_EX);
    d_epoch = host_time();
    read_at(d_file, 0, &d_epoch);
    write_at(d_file, 0, &d_epoch);
}

air::~air() { close(d_file); }

double air::now() const { return host_time() - d_epoch; }

bool air::send(const tuning& sender, int64_t first, core::const_signal_view burst)
{
    std::vector<wire_sample> wire(burst.values().size());
    std::transform(burst.values().begin(), burst.values().end(), wire.begin(), to_wire);

    // With the lock, no listener can pass by between the check and the writing.
    const file_lock lock(d_file, LOCK_EX);
    if (double(first) < now() * sender.rate) {
        return false;
    }
    write_at(d_file, tuning_at, &sender);
    write_at(d_file, place_of(first, burst.antennas()), wire.data(), wire.size());
    return true;
}

void air::listen(const tuning& listener, int64_t first, core::signal_view heard) const
{
    std::vector<wire_sample> wire(heard.values().size());
    const file_lock lock(d_file, LOCK_SH);
    tuning sender;
    read_at(d_file, tuning_at, &sender);
    if (sender.frequency == listener.frequency && sender.rate == listener.rate &&
        sender.antennas == listener.antennas) {
        read_at(d_file, place_of(first, heard.antennas()), wire.data(), wire.size());
    }
    std::transform(wire.begin(), wire.end(), heard.values().begin(), from_wire);
}

void air::note_burst(size_t number, int64_t first)
{
    if (number < noted_bursts) {
        const file_lock lock(d_file, LOCK_EX);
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
