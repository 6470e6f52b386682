// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/block_receiver.h"
#include "simulation/stopwatch.h"
#include "simulation/trial.h"
#include <gnuradio/gsfim/core/frame_generator.h>
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Any random bits equal one fixed codeword under a suitable scrambler. So the decoder is
//! given that scrambler, and a frame need not be encoded.
class codeword_test
{
public:
    codeword_test(const link_config& config, const channel_code& code)
        : d_coder(code, config.bits_per_symbol(), sequence::payload),
          d_bytes(d_coder.required_capacity(config.symbols_per_frame())),
          d_decoded(d_bytes.size()),
          d_codeword(config.bits_per_frame()),
          d_flips(d_codeword.size())
    {
        random_draw(0, random_purpose::bits, 0).fill_bytes(d_bytes);
        d_coder.scramble_with(d_flips);
        d_coder.encode(d_bytes, d_codeword);
    }

    size_t bytes() const { return d_bytes.size(); }

    //! How many bits `decode(coder, bytes)` gets wrong, of the frame in which these bits
    //! were \p sent.
    template <typename Decode>
    uint64_t wrong_bits(span<const uint8_t> sent, Decode decode)
    {
        std::transform(sent.begin(),
                       sent.end(),
                       d_codeword.begin(),
                       d_flips.begin(),
                       std::bit_xor());
        d_coder.scramble_with(d_flips);
        decode(d_coder, d_decoded);
        return hamming_distance(d_decoded, d_bytes);
    }

private:
    block_coder d_coder;
    std::vector<uint8_t> d_bytes;
    std::vector<uint8_t> d_decoded;
    std::vector<uint8_t> d_codeword; // before the scrambler
    std::vector<uint8_t> d_flips;
};

class ideal_trial : public trial
{
public:
    ideal_trial(const link_config& config,
                const channel_settings& channel,
                const detector_settings& settings,
                const trial_settings& coding)
        : d_config(config),
          d_frames(config, channel),
          d_receiver(config, settings, coding.soft),
          d_bits(config.users(), std::vector<uint8_t>(config.bits_per_frame())),
          d_outcomes(config.users())
    {
        if (coding.code->number() != 0) {
            d_code.emplace(config, *coding.code);
            d_is_iterative = settings.is_iterative();
        }
    }

    const std::vector<trial_outcome>&
    run(uint64_t draw, double snr_db, uint64_t subblocks) override
    {
        const float noise_power = d_frames.source().noise_power_at(snr_db);
        if (std::exchange(d_draw, draw) != draw) {
            d_frames.draw(draw, noise_power);
        }
        d_frames.precode_for(noise_power);
        const uint64_t per_symbol = d_config.subblocks_per_symbol();
        uint64_t symbols_left = (subblocks - 1) / per_symbol + 1;
        for (int user = 0; user < d_config.users() && symbols_left > 0; ++user) {
            const auto symbols =
                std::min<uint64_t>(symbols_left, d_config.symbols_per_frame());
            // In a loop with the decoder, each subblock's bits depend on the whole frame.
            // A detector also takes a channel whole, and this one may span the frame.
            const bool needs_all =
                d_is_iterative ||
                d_frames.channel(user).subcarriers() > d_config.data_subcarriers();
            d_outcomes[user] = detect(
                user, noise_power, needs_all ? d_config.symbols_per_frame() : symbols);
            symbols_left -= symbols;
        }
        return d_outcomes;
    }

    const std::vector<int>& deficient_users() const override
    {
        return d_frames.deficient_users();
    }

    stage_times times() const override
    {
        stage_times all = d_frames.times();
        all.detector = d_detector_seconds;
        return all;
    }

private:
    trial_outcome detect(int user, float noise_power, size_t symbols)
    {
        const span<const uint8_t> sent = d_frames.bits(user);
        const span<uint8_t> bits(d_bits[user].data(),
                                 symbols * d_config.bits_per_symbol());
        const received_block block{ d_frames.channel(user),
                                    noise_power + d_frames.leakage_power(user),
                                    d_frames.receive(user, noise_power)
                                        .slice(0,
                                               symbols * d_config.data_subcarriers()) };
        const bool is_whole = bits.size() == sent.size();
        trial_outcome outcome{ true, sent, bits };
        outcome.data_bits = d_code ? 8 * d_code->bytes() : sent.size();
        stopwatch watch;
        if (d_code && is_whole) {
            outcome.wrong_bits =
                d_code->wrong_bits(sent, [&](block_coder& coder, span<uint8_t> bytes) {
                    outcome.budget_hits =
                        d_receiver.receive(block, coder, bytes).budget_hits;
                });
        } else {
            outcome.budget_hits = d_receiver.detect(block).budget_hits;
            outcome.wrong_bits = hamming_distance(d_receiver.bits(), sent);
        }
        std::copy_n(d_receiver.bits().begin(), bits.size(), bits.begin());
        watch.charge_to(d_detector_seconds);
        return outcome;
    }

    link_config d_config;
    frame_generator d_frames;
    block_receiver d_receiver;
    double d_detector_seconds = 0;
    std::optional<codeword_test> d_code;
    bool d_is_iterative = false;
    std::optional<uint64_t> d_draw;
    std::vector<std::vector<uint8_t>> d_bits;
    std::vector<trial_outcome> d_outcomes;
};

} // namespace

std::unique_ptr<trial> make_ideal_trial(const link_config& config,
                                        const channel_settings& channel,
                                        const detector_settings& detector,
                                        const trial_settings& settings)
{
    return std::make_unique<ideal_trial>(config, channel, detector, settings);
}

} // namespace gr::gsfim::core
