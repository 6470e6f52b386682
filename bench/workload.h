// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BENCH_WORKLOAD_H
#define INCLUDED_GSFIM_BENCH_WORKLOAD_H

#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/core/error_rate.h>
#include <chrono>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::bench {

//! One user's frames, made beforehand so that only detection is timed.
struct workload {
    struct frame {
        std::vector<uint8_t> bits;
        core::matrix_stack channel;
        std::vector<core::sample> received;
        float leakage_power;
    };

    workload(const simulated_channel& channel, int frame_count);

    link_config config;
    float noise_power;
    std::vector<frame> frames;
};

struct timing {
    double seconds = 0;
    core::error_counts counts;

    template <typename Work>
    void add(Work work)
    {
        const auto start = std::chrono::steady_clock::now();
        work();
        seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
                       .count();
    }
};

//! Something to time on the frames of a workload, each with its channel's preparation.
class contender
{
public:
    virtual ~contender() = default;
    virtual timing run(const workload& load, size_t first_frame, size_t frames) = 0;
};

std::unique_ptr<contender>
own_detector(const link_config& config, const detector_settings& settings, bool soft);

//! IT++'s sphere decoder, for square QAM with every entry active. It starts from
//! \p radius times the noise's expected length.
std::unique_ptr<contender> itpp_sphere_decoder(double radius);

} // namespace gr::gsfim::bench

#endif
