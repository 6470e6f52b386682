// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_DESIGN_THREAD_H
#define INCLUDED_GSFIM_PRECODING_DESIGN_THREAD_H

#include <gnuradio/gsfim/core/precoding.h>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

namespace gr::gsfim::core {

//! Designs precoders beside a stream. Of the channels that arrive while it is busy, it
//! takes only the newest.
class design_thread
{
public:
    //! Both are called on the thread.
    struct listeners {
        std::function<void(precoding)> on_design;
        std::function<void(const std::exception_ptr&)> on_failure;
    };

    design_thread(const link_config& config, listeners callbacks);
    ~design_thread();

    //! Gives the channel, on the thread: even to copy a large one would hold up a stream.
    using channel_source = std::function<matrix_stack()>;

    //! Returns at once. Check the input first, or a bad channel displaces a good one.
    void post(channel_source channel, float noise_power);

    //! Returns when the last channel posted so far, or a newer one, has been designed.
    void wait();

private:
    struct request {
        channel_source channel;
        float noise_power;
    };

    void run();

    precoder_design d_design;
    listeners d_callbacks;
    std::mutex d_mutex;
    std::condition_variable d_changed;
    std::optional<request> d_waiting;
    uint64_t d_posted = 0;
    uint64_t d_done = 0;
    bool d_is_ending = false;
    std::thread d_thread; // last, as it uses the others
};

} // namespace gr::gsfim::core

#endif
