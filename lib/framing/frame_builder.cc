// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_builder.h"
#include "base/signal_math.h"
#include <algorithm>
#include <future>
#include <utility>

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
      d_layout(config),
      d_header_coder(d_layout.header_coder()),
      d_beam(broadcast_beam(config)),
      d_sounding_symbols(orthogonal_pilots::for_sounding(config).sent()),
      d_head_ofdm(config, d_layout.data_frequencies(), settings.dac_gain(config)),
      d_head(size_t(frame_layout::preamble_symbols + d_layout.header_symbols()) *
                 config.data_subcarriers(),
             1),
      d_header_bits(size_t{ 2 } * d_layout.header_symbols() * config.data_subcarriers()),
      d_streams(precoded_items(config), config.weights_shape().columns),
      d_precoded(precoded_items(config), config.tx_antennas())
{
    // Where a symbol has this many values, a second thread saves more than it costs to
    // start.
    constexpr int worth_sharing = 8192;
    const int threads = config.tx_antennas() * config.fft_size() >= worth_sharing ? 2 : 1;
    for (int thread = 0; thread < threads; ++thread) {
        d_body.emplace_back(config, d_layout, settings.dac_gain(config));
    }
    for (int user = 0; user < config.users(); ++user) {
        d_users.emplace_back(config, settings, user);
    }
    const signal_buffer preamble = preamble_values(config);
    std::copy_n(preamble.view().item(0), preamble.view().items(), d_head.view().item(0));
}

frame_header frame_builder::header_for(const std::vector<size_t>& waiting) const
{
    frame_header header;
    for (size_t user = 0; user < d_users.size(); ++user) {
        header.users.push_back(d_users[user].block_for(waiting[user]));
        header.payload_symbols = std::max(
            header.payload_symbols, d_users[user].symbols_for(header.users[user].bytes));
    }
    return header;
}

size_t frame_builder::build(const frame_header& header,
                            const std::vector<const uint8_t*>& bytes,
                            const matrix_stack& weights,
                            signal_view samples)
{
    const size_t head_samples = d_layout.head_symbols() * d_config.samples_per_symbol();
    const signal_view body = samples.slice(head_samples, samples.items() - head_samples);
    const int sounding = d_layout.sounding_symbols(header);
    const int precoded = d_layout.body_symbols(header) - sounding;
    const auto launch = d_body.size() > 1 ? std::launch::async : std::launch::deferred;

    auto broadcast = std::async(launch, [&] {
        size_t clipped = write_head(header, samples.slice(0, head_samples));
        for (int symbol = 0; symbol < sounding; ++symbol) {
            clipped += d_body.back().write(symbol, d_sounding_symbols[symbol], body);
        }
        return clipped;
    });
    write_streams(header, bytes);
    size_t clipped = broadcast.get();

    const int half = d_body.size() > 1 ? precoded / 2 : 0;
    auto first_half = std::async(launch, [&] {
        return write_precoded(d_body.back(), weights, sounding, 0, half, body);
    });
    clipped += write_precoded(d_body.front(), weights, sounding, half, precoded, body);
    return clipped + first_half.get();
}

void frame_builder::write_streams(const frame_header& header,
                                  const std::vector<const uint8_t*>& bytes)
{
    const size_t symbols = d_layout.pilot_symbols(header) + header.payload_symbols;
    const signal_view streams =
        d_streams.view().slice(0, symbols * d_config.data_subcarriers());
    if (std::any_of(header.users.begin(), header.users.end(), [](const user_block& own) {
            return own.bytes == 0;
        })) {
        write_zeros(streams);
    }
    for (size_t user = 0; user < d_users.size(); ++user) {
        if (header.users[user].bytes > 0) {
            d_users[user].write({ bytes[user], header.users[user].bytes }, streams);
        }
    }
}

//! Those from \p first up to \p end, counted after the \p sounding symbols.
size_t frame_builder::write_precoded(body_modulator& modulator,
                                     const matrix_stack& weights,
                                     int sounding,
                                     int first,
                                     int end,
                                     signal_view body)
{
    size_t clipped = 0;
    const size_t carriers = d_config.data_subcarriers();
    if (const size_t items = (end - first) * carriers; items > 0) {
        weights.multiply(d_streams.view().slice(first * carriers, items),
                         d_precoded.view().slice(first * carriers, items));
    }
    for (int symbol = first; symbol < end; ++symbol) {
        clipped += modulator.write(sounding + symbol,
                                   d_precoded.view().slice(symbol * carriers, carriers),
                                   body);
    }
    return clipped;
}

size_t frame_builder::write_head(const frame_header& header, signal_view samples)
{
    const size_t carriers = d_config.data_subcarriers();
    const size_t length = d_config.samples_per_symbol();
    d_header_coder.encode(pack_header(d_config, header), d_header_bits);
    sample* points = d_head.view().item(frame_layout::preamble_symbols * carriers);
    for (size_t i = 0; i < d_header_bits.size() / 2; ++i) {
        points[i] = float(M_SQRT2) * sample(float(d_header_bits[2 * i]) - 0.5F,
                                            float(d_header_bits[2 * i + 1]) - 0.5F);
    }

    write_zeros(samples.slice(0, frame_layout::silent_symbols * length));
    const signal_view spread = d_precoded.view().slice(0, carriers);
    for (size_t symbol = 0; symbol < d_head.view().items() / carriers; ++symbol) {
        d_beam.multiply(d_head.view().slice(symbol * carriers, carriers), spread);
        const signal_view own =
            samples.slice((frame_layout::silent_symbols + symbol) * length, length);
        d_head_ofdm.modulate(spread, own);
    }
    return clip_values(samples);
}

} // namespace gr::gsfim::core
