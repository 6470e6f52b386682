// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/block_receiver.h"
#include "reception/decoder_pool.h"
#include "testing/detection.h"
#include <gnuradio/gsfim/core/rotation.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_parameters preset_without_power_min(const char* name)
{
    link_parameters link = link_parameters::preset(name);
    link.power_min = false;
    return link;
}

uint64_t lost_frames(const link_parameters& link,
                     const channel_settings& channel,
                     const char* code,
                     size_t frames,
                     const char* detector = "iterative",
                     bool is_estimated = false)
{
    error_rate_simulator simulator(link_config(link),
                                   channel,
                                   named(detector),
                                   1,
                                   { channel_code::make(code), true, is_estimated });
    uint64_t lost = 0;
    for (const auto& counts : simulator.run(0, frames / link.users, { channel.snr_db })) {
        lost += counts[0].packet_errors;
    }
    return lost;
}

GSFIM_TEST(the_waterfall_lies_no_higher_than_an_independent_model_s)
{
    // An independent model with up to 8 passes loses 21%, 16% and 5% here. At 1%, more
    // than 8 losses in 300 frames have a chance of 0.4%.
    for (const auto& [name, snr_db] :
         { std::pair{ "base", 0.5 }, { "radio-2tx", 1.5 }, { "wide", -2.0 } }) {
        CPPUNIT_ASSERT_LESSEQUAL(
            uint64_t{ 8 },
            lost_frames(preset_without_power_min(name), { "iid", snr_db, 1 }, "cc", 300));
    }
}

GSFIM_TEST(estimated_channels_keep_the_gain_of_the_loop)
{
    const auto link = link_parameters::preset("radio-4tx");
    // One pass of near-ml loses 1% at 7.2 dB. At 1%, 5 losses or more have a chance of
    // 5%.
    CPPUNIT_ASSERT(lost_frames(link, { "etu", 5.0, 1 }, "cc", 200, "iterative", true) <=
                   4);
}

GSFIM_TEST(it_is_not_behind_near_ml_where_ep_stalls)
{
    struct hard_link {
        link_sizes sizes;
        channel_settings channel;
        const char* code;
    };
    channel_settings correlated{ "etu", 18, 1 };
    correlated.tx_correlation = correlated.rx_correlation = 0.95;
    for (const auto& [sizes, channel, code] :
         { hard_link{ { 4, 3, 2, 1, 2, 4 }, correlated, "cc-3/4" },
           { { 4, 3, 3, 2, 2, 4 }, correlated, "cc-3/4" },
           { { 4, 3, 2, 1, 1, 4 }, { "epa", 30, 1 }, "cc-3/4" },
           { { 4, 3, 2, 1, 1, 16 }, { "etu", 30, 1 }, "cc-1/2" },
           { { 4, 3, 2, 1, 1, 4, "none" }, { "etu", 14, 1 }, "cc-1/2" },
           { { 4, 3, 2, 1, 2, 256 }, { "epa", 30, 1 }, "cc-2/3" } }) {
        const link_parameters link = single_user(sizes, 18);
        CPPUNIT_ASSERT_LESSEQUAL(lost_frames(link, channel, code, 30, "near-ml"),
                                 lost_frames(link, channel, code, 30));
    }
}

GSFIM_TEST(every_size_and_constellation_decodes_at_a_fair_snr)
{
    for (const auto& [sizes, snr_db] :
         { std::pair{ link_sizes{ 32, 16, 8, 1, 4, 4 }, 5.0 },
           { { 6, 4, 7, 3, 7, 16, "vandermonde" }, 9 },
           { { 2, 1, 16, 8, 16, 2 }, 4 },
           { { 1, 1, 3, 3, 3, 64, "none" }, 18 },
           { { 4, 2, 5, 2, 5, 1 }, 2 } }) {
        CPPUNIT_ASSERT_EQUAL(
            uint64_t{ 0 },
            lost_frames(single_user(sizes, 8), { "iid", snr_db, 1 }, "cc", 10));
    }
}

//! A coded frame of radio-2tx, through a channel with independent entries.
struct coded_frame {
    link_config config{ link_parameters::preset("radio-2tx") };
    block_coder coder{ *channel_code::make("cc"),
                       size_t(config.bits_per_symbol()),
                       sequence::payload };
    std::vector<uint8_t> sent;
    matrix_stack channel;
    signal_buffer received{ size_t{ 14 } * 288, 2 };
    float noise_power;

    explicit coded_frame(double snr_db, uint64_t seed = 1)
        : sent(random_bytes(coder.capacity(14), seed)),
          channel(random_stack(config.equivalent_channel_shape(), seed)),
          noise_power(float(0.75 * std::pow(10, -snr_db / 10)))
    {
        std::vector<uint8_t> bits(config.bits_per_frame());
        coder.encode(sent, bits);
        signal_buffer rotated = received;
        config.codebook().map(bits, received);
        rotation(config).apply(received, rotated);
        channel.multiply(rotated, received);
        random_draw(seed, random_purpose::noise, 0)
            .add_gaussian(noise_power, received.view().values());
    }

    //! Whether the bytes came out right, and the work that it took.
    std::pair<bool, block_outcome> receive(const detector_settings& settings,
                                           const economy& saving = {})
    {
        std::vector<uint8_t> bytes(sent.size());
        const block_outcome outcome =
            block_receiver(config, settings, true)
                .receive({ channel, noise_power, received }, coder, bytes, saving);
        return { bytes == sent, outcome };
    }
};

GSFIM_TEST(the_work_ends_when_a_frame_is_right_and_when_it_is_hopeless)
{
    struct expectation {
        double snr_db;
        bool is_right;
        int fewest_passes;
        int most_passes;
    };
    for (const auto& [snr_db, is_right, fewest, most] : { expectation{ 25, true, 0, 0 },
                                                          { 9, true, 1, 1 },
                                                          { 2, true, 3, 8 },
                                                          { -0.5, false, 2, 4 },
                                                          { -5, false, 1, 1 } }) {
        const auto [was_right, outcome] = coded_frame(snr_db).receive(named("iterative"));
        CPPUNIT_ASSERT_EQUAL(is_right, was_right);
        CPPUNIT_ASSERT(outcome.passes >= fewest && outcome.passes <= most &&
                       !outcome.was_shed);
    }
}

GSFIM_TEST(the_plain_version_takes_the_same_passes)
{
    coded_frame frame(2.5);
    const auto [is_right, outcome] = frame.receive(named("iterative-plain"));
    CPPUNIT_ASSERT(is_right);
    CPPUNIT_ASSERT_EQUAL(outcome.passes, frame.receive(named("iterative")).second.passes);
}

GSFIM_TEST(only_work_that_was_needed_counts_as_shed)
{
    const economy hurried{ true, 0.2 };
    const auto [is_right, outcome] = coded_frame(2).receive(named("iterative"), hurried);
    CPPUNIT_ASSERT(!is_right && outcome.was_shed && outcome.passes == 2);
    CPPUNIT_ASSERT(!coded_frame(9).receive(named("iterative"), hurried).second.was_shed);
    const auto two_passes = named("iterative", [](auto& s) { s.passes = 2; });
    const block_outcome limited = coded_frame(2).receive(two_passes).second;
    CPPUNIT_ASSERT(!limited.was_shed && limited.passes == 2);
}

GSFIM_TEST(no_search_is_made_in_a_hopeless_frame)
{
    const auto few_nodes = named("ml", [](auto& s) { s.node_budget = 1; });
    for (const double snr_db : { -5, 1 }) {
        CPPUNIT_ASSERT(coded_frame(snr_db).receive(few_nodes).second.budget_hits > 1000);
        CPPUNIT_ASSERT(
            coded_frame(snr_db).receive(few_nodes, { true, 1 }).second.budget_hits == 0);
    }
}

//! Gives a pool far more frames at once than it can decode, and returns their outcomes.
std::vector<block_outcome> flood(const decoder_settings& settings)
{
    const std::array frames = { coded_frame(2, 1),
                                coded_frame(25, 2),
                                coded_frame(3, 3) };
    decoder_pool pool(frames[0].config, 0, settings);
    std::vector<block_outcome> outcomes;
    const auto check = [&](const decoding_job& job) {
        CPPUNIT_ASSERT_EQUAL(uint64_t{ outcomes.size() }, job.info.sample);
        CPPUNIT_ASSERT(job.outcome.was_shed ||
                       job.bytes == frames[outcomes.size() % 3].sent);
        outcomes.push_back(job.outcome);
    };
    std::vector<decoder_pool::job_ptr> jobs;
    for (uint64_t number = 0; number < 90; ++number) {
        const coded_frame& frame = frames[number % 3];
        decoding_job& job = *jobs.emplace_back(pool.blank());
        job.info.sample = number;
        job.block = { frame.sent.size(), 4, 1 };
        job.subblocks.add(frame.received.view().values());
        job.channel = frame.channel;
        job.noise_power = frame.noise_power;
    }
    for (auto& job : jobs) {
        pool.submit(std::move(job));
        pool.collect(false, check);
    }
    while (!pool.is_empty()) {
        pool.collect(true, check);
    }
    CPPUNIT_ASSERT_EQUAL(jobs.size(), outcomes.size());
    return outcomes;
}

GSFIM_TEST(a_pool_keeps_the_order_and_sheds_only_behind_a_radio)
{
    const auto shed = [](const std::vector<block_outcome>& outcomes) {
        return std::count_if(outcomes.begin(),
                             outcomes.end(),
                             [](const block_outcome& own) { return own.was_shed; });
    };
    decoder_settings settings;
    settings.detector.threads = 3;
    CPPUNIT_ASSERT(shed(flood(settings)) == 0);
    settings.live = true;
    CPPUNIT_ASSERT(shed(flood(settings)) > 0);
}

} // namespace
} // namespace gr::gsfim::core
