// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/design_thread.h"
#include <utility>

namespace gr::gsfim::core {

design_thread::design_thread(const link_config& config, listeners callbacks)
    : d_design(config), d_callbacks(std::move(callbacks)), d_thread([this] { run(); })
{
}

design_thread::~design_thread()
{
    {
        const std::lock_guard lock(d_mutex);
        d_is_ending = true;
    }
    d_changed.notify_all();
    d_thread.join();
}

void design_thread::post(channel_source channel, float noise_power)
{
    {
        const std::lock_guard lock(d_mutex);
        d_waiting = { std::move(channel), noise_power };
        ++d_posted;
    }
    d_changed.notify_all();
}

void design_thread::wait()
{
    std::unique_lock lock(d_mutex);
    d_changed.wait(lock, [this, wanted = d_posted] { return d_done >= wanted; });
}

void design_thread::run()
{
    std::unique_lock lock(d_mutex);
    while (true) {
        d_changed.wait(lock, [this] { return d_waiting || d_is_ending; });
        if (d_is_ending) {
            return;
        }
        const request next = *std::exchange(d_waiting, std::nullopt);
        const uint64_t number = d_posted;
        lock.unlock();
        try {
            d_callbacks.on_design(d_design(next.channel(), next.noise_power));
        } catch (...) {
            d_callbacks.on_failure(std::current_exception());
        }
        lock.lock();
        d_done = number;
        d_changed.notify_all();
    }
}

} // namespace gr::gsfim::core
