// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_builder.h"
#include "ofdm/signal_math.h"
#include <algorithm>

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
      d_sounding(orthogonal_pilots::for_sounding(config)),
      d_tracking(config),
      d_head_ofdm(config, d_layout.data_frequencies(), settings.dac_gain(config)),
      d_body_ofdm(config, d_layout.body_frequencies(), settings.dac_gain(config)),
      d_head(size_t(frame_layout::preamble_symbols + d_layout.header_symbols()) *
                 config.data_subcarriers(),
             1),
      d_header_bits(size_t{ 2 } * d_layout.header_symbols() * config.data_subcarriers()),
      d_streams(precoded_items(config), config.weights_shape().columns),
      d_precoded(precoded_items(config), config.tx_antennas()),
      d_body_symbol(d_layout.body_frequencies().size(), config.tx_antennas())
{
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
    const size_t carriers = d_config.data_subcarriers();
    const size_t head_samples = d_layout.head_symbols() * d_config.samples_per_symbol();
    d_clipped = 0;
    write_head(header, samples.slice(0, head_samples));
    const signal_view body = samples.slice(head_samples, samples.items() - head_samples);

    const int sounding = d_layout.sounding_symbols(header);
    for (int symbol = 0; symbol < sounding; ++symbol) {
        write_body_symbol(symbol, d_sounding.sent(symbol), body);
    }

    const int precoded = d_layout.body_symbols(header) - sounding;
    const signal_view streams = d_streams.view().slice(0, precoded * carriers);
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
    if (precoded > 0) {
        weights.multiply(streams, d_precoded.view().slice(0, streams.items()));
    }
    for (int symbol = 0; symbol < precoded; ++symbol) {
        write_body_symbol(sounding + symbol,
                          d_precoded.view().slice(symbol * carriers, carriers),
                          body);
    }
    return d_clipped;
}

void frame_builder::write_head(const frame_header& header, signal_view samples)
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
        d_clipped += clip_values(own);
    }
}

void frame_builder::write_body_symbol(int symbol,
                                      const_signal_view data,
                                      signal_view body)
{
    const size_t length = d_config.samples_per_symbol();
    std::copy(data.values().begin(),
              data.values().end(),
              d_body_symbol.view().item(frame_layout::tracking_per_side));
    d_tracking.write(symbol, d_body_symbol);
    d_body_ofdm.modulate(d_body_symbol, body.slice(symbol * length, length));
    d_clipped += clip_values(body.slice(symbol * length, length));
}

} // namespace gr::gsfim::core
