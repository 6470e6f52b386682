// SPDX-License-Identifier: GPL-3.0-or-later

#include "threads/thread_team.h"
#include <chrono>
#include <utility>

namespace gr::gsfim::core {

thread_team::thread_team(int size)
{
    try {
        for (int member = 1; member < size; ++member) {
            d_threads.emplace_back(&thread_team::serve, this, member);
        }
    } catch (...) {
        dismiss();
        throw;
    }
}

thread_team::~thread_team() { dismiss(); }

void thread_team::run(const job& work)
{
    d_job = &work;
    d_busy = d_threads.size();
    ++d_jobs_begun;
    announce();
    attempt(0);
    await([this] { return d_busy == 0; });
    if (d_failure) {
        std::rethrow_exception(std::exchange(d_failure, nullptr));
    }
}

void thread_team::serve(int member)
{
    for (uint64_t done = 0;; ++done) {
        await([&] { return d_jobs_begun != done; });
        if (d_job == nullptr) {
            return;
        }
        attempt(member);
        if (--d_busy == 0) {
            announce();
        }
    }
}

void thread_team::attempt(int member)
{
    try {
        (*d_job)(member);
    } catch (...) {
        const std::lock_guard lock(d_mutex);
        d_failure = std::current_exception();
    }
}

void thread_team::announce()
{
    const std::lock_guard lock(d_mutex);
    d_changed.notify_all();
}

void thread_team::dismiss()
{
    d_job = nullptr;
    ++d_jobs_begun;
    announce();
    for (auto& thread : d_threads) {
        thread.join();
    }
}

void thread_team::await(const std::function<bool()>& is_ready)
{
    using clock = std::chrono::steady_clock;
    const auto bedtime = clock::now() + std::chrono::microseconds(200);
    while (!is_ready()) {
        if (clock::now() < bedtime) {
            std::this_thread::yield();
        } else {
            std::unique_lock lock(d_mutex);
            d_changed.wait(lock, is_ready);
        }
    }
}

} // namespace gr::gsfim::core
