// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_THREADS_PUBLISHED_H
#define INCLUDED_GSFIM_THREADS_PUBLISHED_H

#include <mutex>
#include <utility>

namespace gr::gsfim::core {

//! A value that one thread sets, and any thread reads.
template <typename T>
class published
{
public:
    explicit published(T value = {}) : d_value(std::move(value)) {}

    void set(const T& value)
    {
        const std::lock_guard lock(d_mutex);
        d_value = value;
    }

    T get() const
    {
        const std::lock_guard lock(d_mutex);
        return d_value;
    }

private:
    mutable std::mutex d_mutex;
    T d_value;
};

} // namespace gr::gsfim::core

#endif
