// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_builder.h"
#include "framing/orthogonal_pilots.h"
#include <algorithm>
#include <future>

namespace gr::gsfim::core {
namespace {

size_t precoded_items(const link_config& config)
{
    return size_t(config.virtual_antennas() + 1 + config.symbols_per_frame()) *
           config.data_subcarriers();
}

} // namespace

frame_builder::frame_builder(const link_config& config, const frame_settings& settings)
    : d_config(config),
      d_chain(config),
      d_composer(config),
      d_window(config, settings.window),
      d_streams(precoded_items(config), config.weights_shape().columns),
      d_precoded(precoded_items(config), config.tx_antennas())
{
    // Empirical: where an OFDM symbol has this many values, a second thread saves more
    // than it costs to start.
    constexpr int worth_sharing = 8192;
    const int threads = config.tx_antennas() * config.fft_size() >= worth_sharing ? 2 : 1;
    for (int thread = 0; thread < threads; ++thread) {
        d_workplaces.emplace_back(config, settings.dac_gain(config));
    }
    for (int user = 0; user < config.users(); ++user) {
        d_pilots.push_back(orthogonal_pilots::for_user(config, user).sent());
    }
}

size_t
frame_builder::build(const frame_plan& plan, frame_encoder& encoder, signal_view samples)
{
    const size_t first = size_t(plan.padding.before) * d_config.samples_per_symbol();
    const size_t count = plan.padding.is_all ? 0 : layout().samples(plan.header);
    write_zeros(samples.slice(0, first));
    const size_t clipped =
        count > 0 ? write_frame(plan, encoder, samples.slice(first, count)) : 0;
    write_zeros(samples.slice(first + count, samples.items() - first - count));
    d_window.apply(samples);
    return clipped;
}

size_t frame_builder::write_frame(const frame_plan& plan,
                                  frame_encoder& encoder,
                                  signal_view samples)
{
    const bool is_shared = d_workplaces.size() > 1;
    const auto launch = is_shared ? std::launch::async : std::launch::deferred;
    auto broadcast = std::async(launch, [&] {
        return write_broadcast(d_workplaces.back(), plan.header, samples);
    });
    write_streams(plan, encoder);
    size_t clipped = broadcast.get();

    const int precoded =
        layout().pilot_symbols(plan.header) + plan.header.payload_symbols;
    const int half = is_shared ? precoded / 2 : 0;
    auto first_half = std::async(launch, [&] {
        return write_precoded(d_workplaces.back(), plan, 0, half, samples);
    });
    clipped += write_precoded(d_workplaces.front(), plan, half, precoded, samples);
    return clipped + first_half.get();
}

void frame_builder::write_streams(const frame_plan& plan, frame_encoder& encoder)
{
    const frame_header& header = plan.header;
    const size_t carriers = d_config.data_subcarriers();
    const size_t pilots = layout().pilot_symbols(header);
    const signal_view streams =
        d_streams.view().slice(0, (pilots + header.payload_symbols) * carriers);
    if (std::any_of(header.users.begin(), header.users.end(), [](const user_block& own) {
            return own.bytes == 0;
        })) {
        write_zeros(streams);
    }
    for (int user = 0; user < d_config.users(); ++user) {
        if (header.users[user].bytes == 0) {
            continue;
        }
        for (size_t symbol = 0; symbol < pilots; ++symbol) {
            insert_user(
                d_pilots[user][symbol], user, streams.slice(symbol * carriers, carriers));
        }
        d_chain.run(encoder.link_of(plan, user).codebook(),
                    encoder.encode(plan, user),
                    user,
                    streams.slice(pilots * carriers, header.payload_symbols * carriers));
    }
}

size_t frame_builder::write_broadcast(workplace& own,
                                      const frame_header& header,
                                      signal_view samples)
{
    const size_t length = d_config.samples_per_symbol();
    d_composer.begin(header);
    write_zeros(samples.slice(0, frame_layout::silent_symbols * length));
    size_t clipped = 0;
    for (int symbol = frame_layout::silent_symbols;
         symbol < layout().broadcast_symbols(header);
         ++symbol) {
        d_composer.write_broadcast(symbol, own.symbol);
        clipped +=
            own.modulator.modulate(own.symbol, samples.slice(symbol * length, length));
    }
    return clipped;
}

//! The symbols from \p first up to \p end, counted from the first pilot.
size_t frame_builder::write_precoded(
    workplace& own, const frame_plan& plan, int first, int end, signal_view samples)
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t length = d_config.samples_per_symbol();
    if (const size_t items = (end - first) * carriers; items > 0) {
        plan.weights->multiply(d_streams.view().slice(first * carriers, items),
                               d_precoded.view().slice(first * carriers, items));
    }
    size_t clipped = 0;
    for (int i = first; i < end; ++i) {
        const int symbol = layout().broadcast_symbols(plan.header) + i;
        d_composer.write_body(
            symbol, d_precoded.view().slice(i * carriers, carriers), own.symbol);
        clipped +=
            own.modulator.modulate(own.symbol, samples.slice(symbol * length, length));
    }
    return clipped;
}

} // namespace gr::gsfim::core
