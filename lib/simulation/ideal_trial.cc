// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/block_coder.h"
#include "simulation/stopwatch.h"
#include "simulation/trial.h"
#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/core/frame_generator.h>
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Random bits are any one codeword under a random scrambler, so a frame need not be
//! encoded to be decoded.
class codeword_test
{
public:
    codeword_test(const link_config& config, const channel_code& code)
        : d_coder(code, config.bits_per_symbol(), sequence::payload),
          d_bytes(d_coder.required_capacity(config.symbols_per_frame())),
          d_decoded(d_bytes.size()),
          d_codeword(config.bits_per_frame())
    {
        random_draw(0, random_purpose::bits, 0).fill_bytes(d_bytes);
        d_coder.encode(d_bytes, d_codeword);
    }

    bool decodes(span<const uint8_t> sent, span<float> llrs)
    {
        for (size_t i = 0; i < llrs.size(); ++i) {
            llrs[i] *= float(1 - 2 * (sent[i] ^ d_codeword[i]));
        }
        d_coder.decode(llrs, d_decoded);
        return d_decoded == d_bytes;
    }

private:
    block_coder d_coder;
    std::vector<uint8_t> d_bytes;
    std::vector<uint8_t> d_decoded;
    std::vector<uint8_t> d_codeword;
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
          d_detector(config, settings),
          d_own_detector(coding.own_detector),
          d_bits(config.users(), std::vector<uint8_t>(config.bits_per_frame())),
          d_outcomes(config.users())
    {
        if (coding.code->number() != 0) {
            d_code.emplace(config, *coding.code);
            d_llrs.resize(config.bits_per_frame());
            d_is_soft = coding.soft && !d_own_detector && settings.has_soft_output();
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
            d_outcomes[user] = detect(user, noise_power, symbols);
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
        const uint64_t earlier_hits = d_detector.budget_hits();
        const const_signal_view received =
            d_frames.receive(user, noise_power)
                .slice(0, symbols * d_config.data_subcarriers());
        const float with_leakage = noise_power + d_frames.leakage_power(user);
        stopwatch watch;
        if (d_own_detector) {
            d_own_detector(received, d_frames.channel(user), with_leakage, bits);
        } else {
            d_detector.set_channel(d_frames.channel(user), with_leakage);
            d_detector.detect(
                received, bits, { d_llrs.data(), d_is_soft ? bits.size() : 0 });
        }
        if (d_code && !d_is_soft) {
            hard_llrs(bits, d_llrs);
        }
        const bool is_intact =
            bits.size() == sent.size() &&
            (d_code ? d_code->decodes(sent, d_llrs)
                    : std::equal(bits.begin(), bits.end(), sent.begin()));
        watch.charge_to(d_detector_seconds);
        return { true, is_intact, sent, bits, d_detector.budget_hits() - earlier_hits };
    }

    link_config d_config;
    frame_generator d_frames;
    detector d_detector;
    detection_function d_own_detector;
    double d_detector_seconds = 0;
    std::optional<codeword_test> d_code;
    bool d_is_soft = false;
    std::optional<uint64_t> d_draw;
    std::vector<std::vector<uint8_t>> d_bits;
    std::vector<float> d_llrs;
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
