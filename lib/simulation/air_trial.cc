// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "framing/channel_predictor.h"
#include "framing/frame_builder.h"
#include "framing/serving_precoder.h"
#include "reception/frame_synchronizer.h"
#include "reception/payload_receiver.h"
#include "simulation/trial.h"
#include <gnuradio/gsfim/core/propagation.h>
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The symbols of silence that bring a frame's end through the longest delay.
size_t flush_symbols(const link_config& config, const per_user& delays)
{
    const double longest =
        delays.empty() ? 0 : *std::max_element(delays.begin(), delays.end());
    return 1 + size_t(std::ceil(longest / config.samples_per_symbol()));
}

struct terminal {
    terminal(const link_config& config, int user, const decoder_settings& decoding)
        : synchronizer(config), estimator(config, user), decoder(config, user, decoding)
    {
    }

    frame_synchronizer synchronizer;
    channel_estimator estimator;
    payload_receiver decoder;
    std::vector<uint8_t> bytes; // that it is sent
    sample_queue body;
    bool has_frame = false;
};

class air_trial : public trial
{
public:
    air_trial(const link_config& config,
              const channel_settings& channel,
              const frame_settings& frames,
              const decoder_settings& decoding,
              const trial_settings& settings)
        : d_config(config),
          d_channel(simulated_channel::make(config, channel)),
          d_air(d_channel, frames.dac_gain(config)),
          d_encoder(config, frames),
          d_builder(config, frames),
          d_precoder(config),
          d_age(std::llround(
              std::max<double>(d_builder.layout().samples({ 0, true, 0, {} }),
                               settings.report_age * config.sample_rate()) /
              config.samples_per_symbol())),
          d_flush_symbols(flush_symbols(config, channel.delay))
    {
        d_air.hold_draw(0);
        if (settings.predict && settings.sounding_interval > 0 &&
            channel.doppler_hz.value_or(0) > 0) {
            d_predictors.assign(config.users(), channel_predictor(config));
            d_soundings = channel_predictor::depth(config);
            d_interval = std::max<uint64_t>(
                d_builder.layout().symbols({ 0, true, 0, {} }) + d_flush_symbols,
                std::llround(settings.sounding_interval / seconds_of(1)));
        }
        for (int user = 0; user < config.users(); ++user) {
            d_users.push_back(std::make_unique<terminal>(config, user, decoding));
        }
        if (settings.adapt) {
            d_adapter.emplace(mcs_table(config));
        }
    }

    const std::vector<trial_outcome>&
    run(uint64_t draw, double snr_db, uint64_t /*subblocks*/) override
    {
        const int users = d_config.users();
        d_channel->set_snr_db(snr_db);
        d_air.hold_draw(draw);
        const report_list reports = d_predictors.empty() ? sound(0) : predict();
        d_precoding = d_precoder(reports);
        std::vector<size_t> waiting(users);
        for (int user = 0; user < users; ++user) {
            waiting[user] = size_t(reports[user] || users == 1);
        }
        const uint64_t first_symbol = data_symbol() + (d_adapter ? adapt(waiting) : 0);
        d_outcomes.assign(users, {});
        for (int user = 0; user < users; ++user) {
            std::vector<uint8_t>& bytes = d_users[user]->bytes;
            bytes.resize(d_encoder.capacity(user));
            random_draw(d_channel->seed(), random_purpose::bits, draw * users + user)
                .fill_bytes(bytes);
            waiting[user] *= bytes.size();
            d_outcomes[user].data_bits = 8 * bytes.size();
        }
        frame_header header = d_encoder.header_for(waiting);
        if (header.payload_symbols == 0) {
            return d_outcomes;
        }
        header.number = 1;
        send(header, first_symbol);
        for (int user = 0; user < users; ++user) {
            if (terminal& own = *d_users[user]; own.has_frame && waiting[user] > 0) {
                const auto bytes =
                    own.decoder.decode(header.users[user], own.estimator.payload());
                d_outcomes[user] = {
                    true,
                    d_encoder.bits(user),
                    own.decoder.bits(),
                    own.decoder.outcome().budget_hits,
                    8 * bytes.size(),
                    &d_encoder.link_of({ header, {}, nullptr }, user).codebook(),
                    hamming_distance(bytes, own.bytes)
                };
            }
        }
        return d_outcomes;
    }

    const std::vector<int>& deficient_users() const override
    {
        return d_precoding.deficient_users;
    }

private:
    double seconds_of(double symbols) const
    {
        return symbols * d_config.samples_per_symbol() / d_config.sample_rate();
    }

    //! Where the frame with the payload begins.
    uint64_t data_symbol() const { return (d_soundings - 1) * d_interval + d_age; }

    //! Sends the served users a byte, and chooses their formats by how they rate it.
    //! Returns the OFDM symbols that this took.
    uint64_t adapt(const std::vector<size_t>& served)
    {
        d_adapter->take_quality(std::nullopt, 0);
        for (int user = 0; user < d_config.users(); ++user) {
            d_encoder.set_format(user, d_adapter->choice());
            d_users[user]->bytes.assign(1, 0);
        }
        frame_header header = d_encoder.header_for(served);
        header.has_sounding = true;
        send(header, data_symbol());
        for (int user = 0; user < d_config.users(); ++user) {
            const terminal& own = *d_users[user];
            d_adapter->take_quality(
                own.has_frame ? own.estimator.report().rating.quality_db : std::nullopt,
                0);
            d_encoder.set_format(user, d_adapter->choice());
        }
        return d_builder.layout().symbols(header) + d_flush_symbols;
    }

    //! Runs the history of soundings, and predicts the middle of the payload.
    report_list predict()
    {
        for (channel_predictor& predictor : d_predictors) {
            predictor.forget();
        }
        const frame_layout& layout = d_builder.layout();
        const double to_sounding = layout.head_symbols() + d_config.tx_antennas() / 2.0;
        for (uint64_t sounding = 0; sounding < d_soundings; ++sounding) {
            const uint64_t symbol = sounding * d_interval;
            for (const auto& report : sound(symbol)) {
                if (report) {
                    d_predictors[report->user].add(
                        seconds_of(double(symbol) + to_sounding), report);
                }
            }
        }
        const int payload = d_config.symbols_per_frame();
        const double to_payload =
            layout.symbols({ 0, false, payload, {} }) - payload / 2.0;
        report_list reports;
        for (const channel_predictor& predictor : d_predictors) {
            reports.push_back(
                predictor.predict(seconds_of(double(data_symbol()) + to_payload)).report);
        }
        return reports;
    }

    report_list sound(uint64_t first_symbol)
    {
        frame_header header = d_encoder.header_for(std::vector<size_t>(d_users.size()));
        header.has_sounding = true;
        send(header, first_symbol);
        report_list reports;
        for (const auto& user : d_users) {
            reports.push_back(user->has_frame ? std::make_shared<channel_report>(
                                                    user->estimator.report())
                                              : nullptr);
        }
        return reports;
    }

    //! Leaves each terminal with the frame, estimated, if it was found.
    void send(const frame_header& header, uint64_t first_symbol)
    {
        const size_t length = d_config.samples_per_symbol();
        const size_t count = d_builder.layout().samples(header);
        const size_t symbols = count / length + d_flush_symbols;
        d_samples.assign(symbols * length * d_config.tx_antennas(), 0);
        const signal_view sent(
            d_samples.data(), symbols * length, d_config.tx_antennas());
        std::vector<const uint8_t*> bytes;
        for (const auto& user : d_users) {
            bytes.push_back(user->bytes.data());
            user->synchronizer.cut();
            user->body.keep(0);
        }
        d_builder.restart();
        d_builder.build(
            { header, bytes, &d_precoding.weights }, d_encoder, sent.slice(0, count));
        d_air.pass(first_symbol, sent, [&](int user, const_signal_view heard) {
            d_users[user]->synchronizer.push(heard);
        });
        const int rx = d_config.rx_antennas();
        for (const auto& user : d_users) {
            auto info = user->synchronizer.next([&](size_t items) {
                return signal_view(user->body.extend(items * rx), items, rx);
            });
            user->has_frame = info && pack_header(d_config, info->header) ==
                                          pack_header(d_config, header);
            if (user->has_frame) {
                user->estimator.estimate(
                    *info, { user->body.begin(), user->body.size() / rx, rx });
            }
        }
    }

    link_config d_config;
    simulated_channel::sptr d_channel;
    propagation d_air;
    frame_encoder d_encoder;
    frame_builder d_builder;
    serving_precoder d_precoder;
    precoding d_precoding;
    uint64_t d_age; // in OFDM symbols
    size_t d_flush_symbols;
    std::vector<channel_predictor> d_predictors; // none without a history
    uint64_t d_soundings = 1;
    uint64_t d_interval = 0; // in OFDM symbols
    std::vector<std::unique_ptr<terminal>> d_users;
    // It gets no feedback on packet errors, so all users can share it.
    std::optional<link_adapter> d_adapter;
    std::vector<sample> d_samples;
    std::vector<trial_outcome> d_outcomes;
};

} // namespace

std::unique_ptr<trial> make_air_trial(const link_config& config,
                                      const channel_settings& channel,
                                      const detector_settings& detector,
                                      const trial_settings& settings)
{
    require_range("the report's age in seconds", settings.report_age, 0, 3600);
    require_range(
        "the sounding interval in seconds", settings.sounding_interval, 0, 3600);
    frame_settings frames;
    frames.codes = { settings.code };
    frames.window = settings.window;
    frames.require_valid(config);
    return std::make_unique<air_trial>(
        config,
        channel,
        frames,
        decoder_settings{ detector, settings.soft, settings.code },
        settings);
}

} // namespace gr::gsfim::core
