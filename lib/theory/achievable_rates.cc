// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "theory/batch_mean.h"
#include "theory/information_meter.h"
#include <gnuradio/gsfim/core/ergodic_capacity.h>
#include <gnuradio/gsfim/core/frame_generator.h>
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The default number of subblocks is what this many multiplications allow, within
//! limits. 2,000 give a standard error of about 1% of the rate.
constexpr double usual_work = 2e9;
constexpr double fewest_subblocks = 2000;
constexpr double most_subblocks = 100'000;

//! Frames are the batches of the standard errors. On a channel with paths, a frame's
//! subblocks fade alike, so few of them are worth drawing.
constexpr int fewest_frames = 30;
constexpr int related_subblocks = 4;

link_config with_one_symbol(const link_config& config)
{
    link_parameters parameters = config.parameters();
    parameters.symbols_per_frame = 1;
    return link_config(parameters);
}

//! Sums over a frame's subblocks, at one SNR.
struct rate_sums {
    double capacity = 0;
    double joint = 0;
    double bitwise = 0;
};

class rate_sampler
{
public:
    rate_sampler(const link_config& config,
                 const channel_settings& channel,
                 bool is_capacity_only)
        : d_config(with_one_symbol(config)),
          d_frames(d_config, channel),
          d_per_user(
              std::min(config.subblocks_per_symbol(),
                       d_frames.source().fading().taps() > 0 ? related_subblocks : 64)),
          d_noise(size_t(config.users()) * d_per_user * config.subblock_size() *
                  config.rx_antennas())
    {
        if (!is_capacity_only) {
            d_meter.emplace(config);
        }
    }

    int subblocks_per_frame() const { return d_per_user * d_config.users(); }

    uint64_t usual_subblocks(size_t snrs) const
    {
        // Drawing and precoding a frame outweighs the rest if few of its subblocks count.
        const double frame = 50.0 * double(d_config.channel_shape().size());
        const double each =
            frame / subblocks_per_frame() + (d_meter ? d_meter->cost(snrs) : 0);
        return uint64_t(std::clamp(usual_work / each, fewest_subblocks, most_subblocks));
    }

    std::vector<rate_sums> run(uint64_t frame, const std::vector<double>& snrs_db)
    {
        std::vector<float> noise_powers;
        for (const double snr_db : snrs_db) {
            require_range("the SNR in dB", snr_db, -60, 60);
            noise_powers.push_back(d_frames.source().noise_power_at(snr_db));
        }
        std::fill(d_noise.begin(), d_noise.end(), sample{});
        random_draw(d_frames.source().seed(), random_purpose::noise, frame)
            .add_gaussian(1, d_noise);
        d_frames.draw(frame, noise_powers.front());

        std::vector<rate_sums> sums(snrs_db.size());
        // All SNRs share the work, unless each has a precoder of its own.
        const size_t together = d_config.precoder_leaks() ? 1 : sums.size();
        for (size_t first = 0; first < sums.size(); first += together) {
            d_frames.precode_for(noise_powers[first]);
            for (int user = 0; user < d_config.users(); ++user) {
                add_user(user, { &noise_powers[first], together }, &sums[first]);
            }
        }
        return sums;
    }

private:
    void add_user(int user, span<const float> noise_powers, rate_sums* sums)
    {
        const int size = d_config.subblock_size();
        const float leakage = d_frames.leakage_power(user);
        matrix_stack chosen(
            { d_per_user * size, d_config.rx_antennas(), d_config.virtual_antennas() });
        for (int i = 0; i < d_per_user; ++i) {
            const int subblock = i * d_config.subblocks_per_symbol() / d_per_user;
            const sample* channel = d_frames.channel(user).matrix(subblock * size);
            std::copy_n(
                channel, chosen.shape().size() / d_per_user, chosen.matrix(i * size));
            if (!d_meter) {
                continue;
            }
            d_meter->observe(
                channel,
                &d_frames.bits(user)[size_t(subblock) * d_config.bits_per_subblock()],
                &d_noise[size_t(user * d_per_user + i) * size * d_config.rx_antennas()]);
            for (size_t snr = 0; snr < noise_powers.size(); ++snr) {
                const auto found = d_meter->at(noise_powers[snr] + leakage);
                sums[snr].joint += found.joint;
                sums[snr].bitwise += found.bitwise;
            }
        }
        std::vector<double> ratios_db;
        for (const float noise_power : noise_powers) {
            ratios_db.push_back(
                10 * std::log10(d_config.stream_energy() / (noise_power + leakage)));
        }
        const std::vector<double> capacities = ergodic_capacity(chosen, ratios_db, false);
        for (size_t snr = 0; snr < capacities.size(); ++snr) {
            sums[snr].capacity += capacities[snr] * chosen.subcarriers();
        }
    }

    link_config d_config;
    frame_generator d_frames;
    int d_per_user; // subblocks of a frame
    std::vector<sample> d_noise;
    std::optional<information_meter> d_meter;
};

} // namespace

std::vector<achievable_rates> measure_rates(const link_config& config,
                                            const channel_settings& channel,
                                            const std::vector<double>& snrs_db,
                                            uint64_t subblocks,
                                            bool is_capacity_only)
{
    rate_sampler sampler(config, channel, is_capacity_only);
    const uint64_t per_frame = sampler.subblocks_per_frame();
    const uint64_t wanted =
        subblocks > 0 ? subblocks : sampler.usual_subblocks(snrs_db.size());
    const uint64_t frames =
        std::max<uint64_t>(fewest_frames, (wanted - 1) / per_frame + 1);

    std::vector<std::array<batch_mean, 3>> means(snrs_db.size());
    // A file's snapshots differ in power, so a part of a round is spread over all.
    const uint64_t round = channel.snapshots ? channel.snapshots->size() : 1;
    const uint64_t rest = frames % round;
    const uint64_t whole = frames - rest;
    for (uint64_t n = 0; n < frames && !snrs_db.empty(); ++n) {
        const uint64_t frame = n < whole ? n : whole + (n - whole) * round / rest;
        const std::vector<rate_sums> sums = sampler.run(frame, snrs_db);
        for (size_t i = 0; i < sums.size(); ++i) {
            means[i][0].add(sums[i].capacity / double(per_frame));
            means[i][1].add(sums[i].joint / double(per_frame));
            means[i][2].add(sums[i].bitwise / double(per_frame));
        }
    }
    std::vector<achievable_rates> rates;
    rates.reserve(means.size());
    for (const auto& [capacity, joint, bitwise] : means) {
        rates.push_back({ capacity.result(), joint.result(), bitwise.result() });
    }
    return rates;
}

} // namespace gr::gsfim::core
