// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATION_STOPWATCH_H
#define INCLUDED_GSFIM_SIMULATION_STOPWATCH_H

#include <chrono>

namespace gr::gsfim::core {

//! Shares out the time since it was made.
class stopwatch
{
public:
    //! Adds the time since the last call to \p seconds.
    void charge_to(double& seconds)
    {
        const auto now = std::chrono::steady_clock::now();
        seconds += std::chrono::duration<double>(now - d_last).count();
        d_last = now;
    }

private:
    std::chrono::steady_clock::time_point d_last = std::chrono::steady_clock::now();
};

} // namespace gr::gsfim::core

#endif
