// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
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
    terminal(const link_config& config,
             int user,
             const decoder_settings& decoding,
             size_t capacity)
        : synchronizer(config),
          estimator(config, user),
          decoder(config, user, decoding),
          bytes(capacity)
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
              double report_age)
        : d_config(config),
          d_channel(simulated_channel::make(config, channel)),
          d_air(d_channel, frames.dac_gain(config)),
          d_encoder(config, frames),
          d_builder(config, frames),
          d_precoder(config),
          d_age(std::llround(
              std::max<double>(d_builder.layout().samples({ 0, true, 0, {} }),
                               report_age * config.sample_rate()) /
              config.samples_per_symbol())),
          d_flush_symbols(flush_symbols(config, channel.delay))
    {
        d_air.hold_draw(0);
        for (int user = 0; user < config.users(); ++user) {
            d_users.push_back(std::make_unique<terminal>(
                config, user, decoding, d_encoder.capacity(user)));
        }
    }

    const std::vector<trial_outcome>&
    run(uint64_t draw, double snr_db, uint64_t /*subblocks*/) override
    {
        const int users = d_config.users();
        d_channel->set_snr_db(snr_db);
        d_air.hold_draw(draw);
        const report_list reports = sound();
        std::vector<size_t> waiting(users);
        for (int user = 0; user < users; ++user) {
            std::vector<uint8_t>& bytes = d_users[user]->bytes;
            random_draw(d_channel->seed(), random_purpose::bits, draw * users + user)
                .fill_bytes(bytes);
            waiting[user] = reports[user] || users == 1 ? bytes.size() : 0;
        }
        d_outcomes.assign(users, {});
        d_precoding = d_precoder(reports);
        frame_header header = d_encoder.header_for(waiting);
        if (header.payload_symbols == 0) {
            return d_outcomes;
        }
        header.number = 1;
        send(header, d_age);
        for (int user = 0; user < users; ++user) {
            if (terminal& own = *d_users[user]; own.has_frame && waiting[user] > 0) {
                const auto bytes =
                    own.decoder.decode(header.users[user], own.estimator.payload());
                d_outcomes[user] = { true,
                                     std::equal(
                                         bytes.begin(), bytes.end(), own.bytes.begin()),
                                     d_encoder.bits(user),
                                     own.decoder.bits(),
                                     own.decoder.outcome().budget_hits };
            }
        }
        return d_outcomes;
    }

    const std::vector<int>& deficient_users() const override
    {
        return d_precoding.deficient_users;
    }

private:
    report_list sound()
    {
        frame_header header = d_encoder.header_for(std::vector<size_t>(d_users.size()));
        header.has_sounding = true;
        send(header, 0);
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
    std::vector<std::unique_ptr<terminal>> d_users;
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
    frame_settings frames;
    frames.codes = { settings.code };
    frames.window = settings.window;
    frames.require_valid(config);
    return std::make_unique<air_trial>(
        config,
        channel,
        frames,
        decoder_settings{ detector, settings.soft, settings.code },
        settings.report_age);
}

} // namespace gr::gsfim::core
