// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoder_workload.h"
#include <gnuradio/gsfim/core/random.h>

namespace gr::gsfim::bench {
namespace {

class timed_update : public precoder_job
{
public:
    timed_update(const link_config& config, core::null_basis basis)
        : d_design(config, basis)
    {
    }

    precoder_timing run(const precoder_workload& load) override
    {
        return { least_seconds(2, [&] { d_design(load.channel, load.noise_power); }),
                 {} };
    }

private:
    core::precoder_design d_design;
};

class timed_apply : public precoder_job
{
public:
    precoder_timing run(const precoder_workload& load) override
    {
        core::signal_buffer sent = load.sent;
        return { least_seconds(apply_runs,
                               [&] { load.weights.multiply(load.streams, sent); }),
                 {} };
    }
};

} // namespace

precoder_workload::precoder_workload(const simulated_channel& source)
    : config(source.config()),
      noise_power(source.noise_power()),
      channel(source.fading().response(0)),
      weights(core::precoder_weights(config, channel)),
      streams(size_t(config.data_subcarriers()) * config.symbols_per_frame(),
              weights.columns()),
      sent(streams.view().items(), weights.rows())
{
    core::random_draw(source.seed(), core::random_purpose::noise, 0)
        .add_gaussian(1, streams.view().values());
    weights.multiply(streams, sent);
}

std::unique_ptr<precoder_job> own_update(const link_config& config, bool continuous)
{
    return std::make_unique<timed_update>(
        config, continuous ? core::null_basis::continuous : core::null_basis::any);
}

std::unique_ptr<precoder_job> own_apply() { return std::make_unique<timed_apply>(); }

} // namespace gr::gsfim::bench
