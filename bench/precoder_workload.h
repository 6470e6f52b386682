// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BENCH_PRECODER_WORKLOAD_H
#define INCLUDED_GSFIM_BENCH_PRECODER_WORKLOAD_H

#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <algorithm>
#include <chrono>
#include <memory>
#include <optional>
#include <string>

namespace gr::gsfim::bench {

//! One frame's channel, weights and signals.
struct precoder_workload {
    explicit precoder_workload(const simulated_channel& source);

    link_config config;
    float noise_power;
    core::matrix_stack channel;
    core::matrix_stack weights; //!< for no noise, so that they lie in the null spaces
    core::signal_buffer streams;
    core::signal_buffer sent; //!< the streams through the weights
};

struct precoder_timing {
    double seconds = 0; //!< for one frame
    //! For a baseline, how far the workload's own result is from its result.
    std::optional<double> difference;
};

class precoder_job
{
public:
    virtual ~precoder_job() = default;
    virtual precoder_timing run(const precoder_workload& load) = 0;
};

//! The least time that \p work takes, of a few runs in a row.
template <typename Work>
double least_seconds(int runs, Work work)
{
    std::chrono::duration<double> least = std::chrono::hours(1);
    for (int run = 0; run < runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        work();
        least =
            std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
    }
    return least.count();
}

//! How often each way of applying the weights runs in a pass.
constexpr int apply_runs = 5;

std::unique_ptr<precoder_job> own_update(const link_config& config, bool continuous);
std::unique_ptr<precoder_job> own_apply();

//! \name One single-precision Eigen SVD per user and subcarrier
//! The difference is the largest part of a column of the weights outside its null space.
//! @{
std::unique_ptr<precoder_job> jacobi_svd_update();
std::unique_ptr<precoder_job> bdc_svd_update();
//! @}

//! One cgemm per subcarrier on one thread, in the layout that suits it best.
std::unique_ptr<precoder_job> openblas_apply();
std::string openblas_kernel();

} // namespace gr::gsfim::bench

#endif
