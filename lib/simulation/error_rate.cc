// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "simulation/frame_tally.h"
#include "threads/thread_team.h"
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

detector_settings as_settings(const detection_function& detect)
{
    return detector_settings::of([detect](const detection_problem& problem) {
        const link_config& link = problem.link;
        std::vector<uint8_t> bits(problem.received.items() / link.subblock_size() *
                                  link.bits_per_subblock());
        detect(problem.received, problem.channel, problem.noise_power, bits);
        return detection_result{ std::move(bits) };
    });
}

} // namespace

error_rate_simulator::error_rate_simulator(const link_config& config,
                                           const channel_settings& channel,
                                           const detector_settings& detector,
                                           int threads,
                                           const trial_settings& settings)
    : d_subblocks_per_frame(uint64_t(config.subblocks_per_symbol()) *
                            config.symbols_per_frame() * config.users()),
      d_tally(std::make_unique<frame_tally>(config, fading(config, channel).taps() == 0)),
      d_deficient_frames(config.users())
{
    require_range("the number of threads", threads, 1, 256);
    if (!settings.code || !settings.code->can_encode() || !settings.code->can_decode()) {
        refuse("the simulator's code needs an encoder and a decoder.");
    }
    if (settings.adapt && !settings.estimated) {
        refuse("link adaptation goes by the users' reports, so it needs estimated "
               "channels.");
    }
    const detector_settings chosen =
        settings.own_detector ? as_settings(settings.own_detector) : detector;
    for (int i = 0; i < threads; ++i) {
        d_workers.push_back((settings.estimated ? make_air_trial : make_ideal_trial)(
            config, channel, chosen, settings));
    }
    d_team = std::make_unique<thread_team>(threads);
}

error_rate_simulator::~error_rate_simulator() = default;

std::vector<std::vector<error_counts>>
error_rate_simulator::run(uint64_t first_frame,
                          size_t frames,
                          const std::vector<double>& snrs_db,
                          uint64_t max_subblocks)
{
    std::vector<std::vector<error_counts>> counts(frames);
    std::atomic<size_t> next{ 0 };
    const std::lock_guard lock(d_mutex);
    d_team->run([&](int member) {
        for (size_t i = next++; i < frames; i = next++) {
            counts[i] =
                count(*d_workers[member], first_frame + i, snrs_db, max_subblocks);
        }
    });
    return counts;
}

std::vector<error_counts> error_rate_simulator::count(trial& worker,
                                                      uint64_t frame,
                                                      const std::vector<double>& snrs_db,
                                                      uint64_t max_subblocks)
{
    std::vector<error_counts> counts(snrs_db.size());
    if (snrs_db.empty() || frame * d_subblocks_per_frame >= max_subblocks) {
        return counts;
    }
    const uint64_t left = max_subblocks - frame * d_subblocks_per_frame;
    for (size_t i = 0; i < snrs_db.size(); ++i) {
        counts[i] = d_tally->count(worker.run(frame, snrs_db[i], left), left);
    }
    for (const int user : worker.deficient_users()) {
        ++d_deficient_frames[user];
    }
    return counts;
}

std::vector<uint64_t> error_rate_simulator::deficient_frames() const
{
    return { d_deficient_frames.begin(), d_deficient_frames.end() };
}

stage_times error_rate_simulator::times() const
{
    const std::lock_guard lock(d_mutex);
    stage_times sum;
    for (const auto& worker : d_workers) {
        const stage_times own = worker->times();
        sum = { sum.mapper + own.mapper,
                sum.channel + own.channel,
                sum.precoder + own.precoder,
                sum.detector + own.detector };
    }
    return sum;
}

} // namespace gr::gsfim::core
