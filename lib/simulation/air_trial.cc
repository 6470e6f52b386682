// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/air_trial.h"
#include "config/checks.h"
#include <gnuradio/gsfim/core/random.h>

namespace gr::gsfim::core {
namespace {

const frame_settings& checked(const link_config& config, const frame_settings& frames)
{
    frames.require_valid(config);
    return frames;
}

size_t flush_symbols(const link_config& config, const per_user& delays)
{
    const double longest =
        delays.empty() ? 0 : *std::max_element(delays.begin(), delays.end());
    return 1 + size_t(std::ceil(longest / config.samples_per_symbol()));
}

} // namespace

air_trial::air_trial(const link_config& config,
                     const channel_settings& channel,
                     const frame_settings& frames,
                     const decoder_settings& decoding,
                     double report_age)
    : d_config(config),
      d_channel(simulated_channel::make(config, channel)),
      d_air(d_channel, checked(config, frames).dac_gain(config)),
      d_builder(config, frames),
      d_precoder(config),
      d_flush_symbols(flush_symbols(config, channel.delay))
{
    require_range("the report's age in seconds", report_age, 0, 3600);
    const size_t sounding = d_builder.layout().samples({ 0, true, 0, {} });
    d_age = std::llround(std::max<double>(sounding, report_age * config.sample_rate()) /
                         config.samples_per_symbol());
    d_air.hold_draw(0);
    for (int user = 0; user < config.users(); ++user) {
        d_users.emplace_back(new terminal{
            frame_synchronizer(config), { config, user }, { config, user, decoding } });
        d_users.back()->bytes.resize(
            d_builder.user(user).block_for(max_block_bytes).bytes);
    }
}

const std::vector<air_outcome>& air_trial::run(uint64_t draw, double snr_db)
{
    const int users = d_config.users();
    d_channel->set_snr_db(snr_db);
    d_air.hold_draw(draw);
    std::vector<size_t> waiting(users);
    frame_header header = d_builder.header_for(waiting);
    header.has_sounding = true;
    send(header, matrix_stack(), 0);

    report_list reports(users);
    for (int user = 0; user < users; ++user) {
        terminal& own = *d_users[user];
        if (own.frame) {
            reports[user] = std::make_shared<channel_report>(own.estimator.report());
        }
        waiting[user] = own.frame || users == 1 ? own.bytes.size() : 0;
        random_draw(d_channel->seed(), random_purpose::bits, draw * users + user)
            .fill_bytes(own.bytes);
    }
    d_outcomes.assign(users, {});
    header = d_builder.header_for(waiting);
    if (header.payload_symbols == 0) {
        return d_outcomes;
    }
    header.number = 1;
    send(header, d_precoder(reports).weights, d_age);

    for (int user = 0; user < users; ++user) {
        if (terminal& own = *d_users[user]; own.frame && waiting[user] > 0) {
            const auto bytes =
                own.decoder.decode(header.users[user], own.estimator.payload());
            d_outcomes[user] = { true,
                                 std::equal(
                                     bytes.begin(), bytes.end(), own.bytes.begin()),
                                 d_builder.user(user).bits(),
                                 own.decoder.bits(),
                                 own.decoder.budget_hits() };
        }
    }
    return d_outcomes;
}

void air_trial::send(const frame_header& header,
                     const matrix_stack& weights,
                     uint64_t first_symbol)
{
    const size_t length = d_config.samples_per_symbol();
    const size_t count = d_builder.layout().samples(header);
    const size_t symbols = count / length + d_flush_symbols;
    d_samples.assign(symbols * length * d_config.tx_antennas(), 0);
    const signal_view sent(d_samples.data(), symbols * length, d_config.tx_antennas());
    std::vector<const uint8_t*> bytes;
    for (const auto& user : d_users) {
        bytes.push_back(user->bytes.data());
        user->synchronizer.cut();
        user->body.clear();
    }
    d_builder.build(header, bytes, weights, sent.slice(0, count));
    for (size_t symbol = 0; symbol < symbols; ++symbol) {
        d_air.pass(first_symbol + symbol,
                   sent.slice(symbol * length, length),
                   [&](int user, const_signal_view heard) {
                       d_users[user]->synchronizer.push(heard);
                   });
    }
    const int rx = d_config.rx_antennas();
    for (const auto& user : d_users) {
        user->frame = user->synchronizer.next(user->body);
        if (user->frame &&
            pack_header(d_config, user->frame->header) != pack_header(d_config, header)) {
            user->frame.reset();
        }
        if (user->frame) {
            user->estimator.estimate(*user->frame,
                                     { user->body.data(), user->body.size() / rx, rx });
        }
    }
}

} // namespace gr::gsfim::core
