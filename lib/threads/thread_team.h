// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_THREADS_THREAD_TEAM_H
#define INCLUDED_GSFIM_THREADS_THREAD_TEAM_H

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Threads that run one short job together, again and again.
 *
 * A job takes about as long as waking a thread does, so members spin briefly after each
 * one.
 */
class thread_team
{
public:
    using job = std::function<void(int member)>;

    //! The thread that calls run() is member 0.
    explicit thread_team(int size);
    ~thread_team();

    //! Returns when every member is done, and then throws what one of them threw.
    void run(const job& work);

private:
    void serve(int member);
    void attempt(int member);
    void announce();
    void dismiss();
    void await(const std::function<bool()>& is_ready);

    const job* d_job = nullptr; // null tells the members to leave
    std::atomic<uint64_t> d_jobs_begun{ 0 };
    std::atomic<size_t> d_busy{ 0 };
    std::exception_ptr d_failure;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::vector<std::thread> d_threads;
};

} // namespace gr::gsfim::core

#endif
