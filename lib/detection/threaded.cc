// SPDX-License-Identifier: GPL-3.0-or-later

// Each thread owns some of the channel's subblocks, so that preparing is shared out too.
// Cores differ in speed and in load, so a thread that has been faster gets more.

#include "detection/algorithm.h"
#include "threads/thread_team.h"
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! One thread's algorithm, and the stretch of every round that it reads.
struct thread_share {
    algorithm_ptr algorithm;
    size_t first = 0;
    size_t count = 0;
    double pace = 1; // recent seconds per subblock, over the mean of all threads'
    double latest_pace = 0;
    std::vector<sample> received;
    std::vector<uint8_t> bits;
    std::vector<float> llrs;
};

class threaded_algorithm : public detection_algorithm
{
public:
    threaded_algorithm(const link_config& config, detector_settings settings)
        : d_bits(config.bits_per_subblock()),
          d_shares(settings.threads),
          d_team(settings.threads)
    {
        settings.threads = 1;
        for (auto& share : d_shares) {
            share.algorithm = make_algorithm(config, settings);
        }
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        d_round = channel.items();
        share_out();
        d_team.run([&](int member) {
            const thread_share& share = d_shares[member];
            if (share.count > 0) {
                share.algorithm->set_channel(channel.slice(share.first, share.count),
                                             noise_power);
            }
        });
    }

    void detect(const_signal_view received, const detection_output& output) override
    {
        d_team.run([&](int member) {
            if (d_shares[member].count > 0) {
                const auto start = std::chrono::steady_clock::now();
                detect_share(d_shares[member], received, output);
                const std::chrono::duration<double> took =
                    std::chrono::steady_clock::now() - start;
                d_shares[member].latest_pace =
                    took.count() / double(d_shares[member].count);
            }
        });
        learn_paces();
    }

    uint64_t budget_hits() const override
    {
        uint64_t hits = 0;
        for (const auto& share : d_shares) {
            hits += share.algorithm->budget_hits();
        }
        return hits;
    }

private:
    void share_out()
    {
        double total = 0;
        for (const auto& share : d_shares) {
            total += 1 / share.pace;
        }
        const size_t granule = d_shares.front().algorithm->granule();
        const size_t granules = (d_round + granule - 1) / granule;
        double so_far = 0;
        size_t first = 0;
        for (auto& share : d_shares) {
            so_far += 1 / share.pace;
            share.first = first;
            first = std::min(d_round,
                             granule * std::lround(so_far / total * double(granules)));
            share.count = first - share.first;
        }
    }

    void learn_paces()
    {
        double sum = 0;
        int working = 0;
        for (const auto& share : d_shares) {
            sum += share.count > 0 ? share.latest_pace : 0;
            working += share.count > 0 ? 1 : 0;
        }
        for (auto& share : d_shares) {
            const double relative =
                share.count > 0 && sum > 0 ? share.latest_pace * working / sum : 1;
            // A moving average over about ten calls, limited so that one stall counts
            // little.
            share.pace += 0.1 * (std::clamp(relative, 0.5, 2.0) - share.pace);
        }
    }

    void detect_share(thread_share& share,
                      const_signal_view received,
                      const detection_output& output) const
    {
        const size_t rounds = received.items() / d_round;
        share.received.clear();
        for (size_t round = 0; round < rounds; ++round) {
            const auto values =
                received.slice(round * d_round + share.first, share.count).values();
            share.received.insert(share.received.end(), values.begin(), values.end());
        }
        share.bits.resize(rounds * share.count * d_bits);
        share.llrs.resize(output.llrs.empty() ? 0 : share.bits.size());
        share.algorithm->detect(
            { share.received.data(), rounds * share.count, received.antennas() },
            { share.bits, share.llrs, {} });
        hand_back(share, share.bits, output.bits);
        hand_back(share, share.llrs, output.llrs);
    }

    template <typename T>
    void
    hand_back(const thread_share& share, const std::vector<T>& own, span<T> all) const
    {
        const size_t stretch = share.count * d_bits;
        for (size_t round = 0; round < own.size() / stretch; ++round) {
            std::copy_n(&own[round * stretch],
                        stretch,
                        &all[(round * d_round + share.first) * d_bits]);
        }
    }

    size_t d_bits;
    size_t d_round = 0;
    std::vector<thread_share> d_shares;
    thread_team d_team;
};

} // namespace

algorithm_ptr make_threaded(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<threaded_algorithm>(config, settings);
}

} // namespace gr::gsfim::core
