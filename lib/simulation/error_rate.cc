// SPDX-License-Identifier: GPL-3.0-or-later

#include "config/checks.h"
#include "simulation/trial.h"
#include "threads/thread_team.h"
#include <gnuradio/gsfim/core/error_rate.h>

namespace gr::gsfim::core {

error_counts& error_counts::operator+=(const error_counts& other)
{
    subblocks += other.subblocks;
    subblock_errors += other.subblock_errors;
    bits += other.bits;
    bit_errors += other.bit_errors;
    budget_hits += other.budget_hits;
    packets += other.packets;
    packet_errors += other.packet_errors;
    missed_frames += other.missed_frames;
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

namespace {

//! Of a frame of \p whole subblocks, the first \p wanted count.
error_counts
count_outcome(const trial_outcome& outcome, uint64_t wanted, uint64_t whole, size_t width)
{
    error_counts counts;
    if (outcome.was_found) {
        const span<const uint8_t> bits = outcome.detected_bits;
        counts.compare(outcome.sent_bits,
                       bits.subspan(0, std::min(wanted * width, bits.size())),
                       width);
    } else {
        counts = { wanted, wanted, wanted * width, wanted * width / 2 };
    }
    counts.budget_hits = outcome.budget_hits;
    if (wanted == whole) {
        counts.packets = 1;
        counts.packet_errors = uint64_t(!outcome.is_intact);
        counts.missed_frames = uint64_t(!outcome.was_found);
    }
    return counts;
}

} // namespace

error_rate_simulator::error_rate_simulator(const link_config& config,
                                           const channel_settings& channel,
                                           const detector_settings& detector,
                                           int threads,
                                           const trial_settings& settings)
    : d_config(config), d_deficient_frames(config.users())
{
    if (!settings.code || !settings.code->can_encode() || !settings.code->can_decode()) {
        refuse("the simulator's code needs an encoder and a decoder.");
    }
    require_range("the number of threads", threads, 1, 256);
    for (int i = 0; i < threads; ++i) {
        d_workers.push_back((settings.estimated ? make_air_trial : make_ideal_trial)(
            config, channel, detector, settings));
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
    const uint64_t per_user =
        uint64_t(d_config.subblocks_per_symbol()) * d_config.symbols_per_frame();
    const uint64_t before = frame * d_config.users() * per_user;
    std::vector<error_counts> counts(snrs_db.size());
    if (snrs_db.empty() || before >= max_subblocks) {
        return counts;
    }
    for (size_t i = 0; i < snrs_db.size(); ++i) {
        uint64_t left = max_subblocks - before;
        for (const trial_outcome& outcome : worker.run(frame, snrs_db[i], left)) {
            if (const uint64_t wanted = std::min(left, per_user); wanted > 0) {
                counts[i] += count_outcome(
                    outcome, wanted, per_user, d_config.bits_per_subblock());
                left -= wanted;
            }
        }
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

} // namespace gr::gsfim::core
