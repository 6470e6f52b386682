// SPDX-License-Identifier: GPL-3.0-or-later

#include "config/checks.h"
#include "threads/thread_team.h"
#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/core/error_rate.h>
#include <gnuradio/gsfim/core/frame_generator.h>
#include <gnuradio/gsfim/core/precoding.h>

namespace gr::gsfim::core {

error_counts& error_counts::operator+=(const error_counts& other)
{
    subblocks += other.subblocks;
    subblock_errors += other.subblock_errors;
    bits += other.bits;
    bit_errors += other.bit_errors;
    budget_hits += other.budget_hits;
    return *this;
}

void error_counts::compare(span<const uint8_t> sent,
                           span<const uint8_t> detected,
                           size_t width)
{
    for (size_t first = 0; first < detected.size(); first += width) {
        const span<const uint8_t> own = detected.subspan(first, width);
        if (!std::equal(own.begin(), own.end(), &sent[first])) {
            ++subblock_errors;
            bit_errors += count_bit_errors(sent.subspan(first, width), own);
        }
    }
    subblocks += detected.size() / width;
    bits += detected.size();
}

class error_rate_simulator::worker
{
public:
    worker(const link_config& config,
           const channel_settings& channel,
           const detector_settings& settings)
        : d_config(config),
          d_frames(config, channel),
          d_detector(config, settings),
          d_bits(config.bits_per_frame()),
          d_deficient_frames(config.users())
    {
    }

    std::vector<error_counts>
    count(uint64_t frame, const std::vector<double>& snrs_db, uint64_t max_subblocks)
    {
        const uint64_t per_user =
            uint64_t(d_config.subblocks_per_symbol()) * d_config.symbols_per_frame();
        std::vector<error_counts> counts(snrs_db.size());
        if (snrs_db.empty() || frame * d_config.users() * per_user >= max_subblocks) {
            return counts;
        }
        d_frames.draw(frame, noise_power_at(d_config, snrs_db.front()));
        for (const int user : d_frames.deficient_users()) {
            ++d_deficient_frames[user];
        }
        for (size_t i = 0; i < snrs_db.size(); ++i) {
            const float noise_power = noise_power_at(d_config, snrs_db[i]);
            d_frames.precode_for(noise_power);
            for (int user = 0; user < d_config.users(); ++user) {
                const uint64_t before = (frame * d_config.users() + user) * per_user;
                if (before < max_subblocks) {
                    counts[i] += count_user(
                        user, noise_power, std::min(per_user, max_subblocks - before));
                }
            }
        }
        return counts;
    }

    const std::vector<uint64_t>& deficient_frames() const { return d_deficient_frames; }

private:
    error_counts count_user(int user, float noise_power, size_t subblocks)
    {
        const size_t symbols = (subblocks - 1) / d_config.subblocks_per_symbol() + 1;
        const uint64_t earlier_hits = d_detector.budget_hits();
        d_detector.set_channel(d_frames.channel(user),
                               noise_power + d_frames.leakage_power(user));
        d_detector.detect(d_frames.receive(user, noise_power)
                              .slice(0, symbols * d_config.data_subcarriers()),
                          { d_bits.data(), symbols * d_config.bits_per_symbol() });
        error_counts counts;
        const size_t width = d_config.bits_per_subblock();
        counts.compare(d_frames.bits(user), { d_bits.data(), subblocks * width }, width);
        counts.budget_hits = d_detector.budget_hits() - earlier_hits;
        return counts;
    }

    link_config d_config;
    frame_generator d_frames;
    detector d_detector;
    std::vector<uint8_t> d_bits;
    std::vector<uint64_t> d_deficient_frames;
};

error_rate_simulator::error_rate_simulator(const link_config& config,
                                           const channel_settings& channel,
                                           const detector_settings& detector,
                                           int threads)
{
    require_range("the number of threads", threads, 1, 256);
    for (int i = 0; i < threads; ++i) {
        d_workers.push_back(std::make_unique<worker>(config, channel, detector));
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
            counts[i] = d_workers[member]->count(first_frame + i, snrs_db, max_subblocks);
        }
    });
    return counts;
}

std::vector<uint64_t> error_rate_simulator::deficient_frames() const
{
    const std::lock_guard lock(d_mutex);
    std::vector<uint64_t> sums(d_workers.front()->deficient_frames().size());
    for (const auto& member : d_workers) {
        for (size_t user = 0; user < sums.size(); ++user) {
            sums[user] += member->deficient_frames()[user];
        }
    }
    return sums;
}

} // namespace gr::gsfim::core
