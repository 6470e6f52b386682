// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/air.h"
#include "reception/payload_receiver.h"
#include <gnuradio/gsfim/core/propagation.h>
#include <algorithm>

namespace gr::gsfim::core {

test_sender::test_sender(const link_config& config, const frame_settings& settings)
    : d_config(config), d_encoder(config, settings), d_builder(config, settings)
{
}

std::vector<uint8_t> test_sender::bytes_of(uint32_t frame) const
{
    return random_bytes(d_encoder.capacity(0), frame);
}

void test_sender::send(samples& out)
{
    const std::vector<uint8_t> bytes = bytes_of(d_number);
    frame_header header = d_encoder.header_for({ bytes.size() });
    header.has_sounding = d_number == 0;
    header.number = d_number++;
    const size_t count = d_builder.layout().samples(header);
    const size_t first = out.size();
    out.resize(first + count * d_config.tx_antennas());
    const matrix_stack weights = matrix_stack::identity(d_config.weights_shape());
    d_builder.build({ header, { bytes.data() }, &weights },
                    d_encoder,
                    { &out[first], count, d_config.tx_antennas() });
}

samples through(const link_config& config,
                const channel_settings& channel,
                samples sent,
                uint64_t draw)
{
    propagation air(simulated_channel::make(config, channel),
                    frame_settings().dac_gain(config));
    air.hold_draw(draw);
    const size_t length = config.samples_per_symbol();
    const size_t values = length * config.tx_antennas();
    sent.resize(sent.size() + 2 * values);
    samples heard;
    air.pass(0,
             { sent.data(), sent.size() / values * length, config.tx_antennas() },
             [&](int /*user*/, const_signal_view own) {
                 heard.insert(heard.end(), own.values().begin(), own.values().end());
             });
    return heard;
}

std::vector<received_frame> receive_all(const link_config& config,
                                        frame_synchronizer& synchronizer,
                                        const samples& heard,
                                        size_t piece)
{
    const int rx = config.rx_antennas();
    const const_signal_view all(heard.data(), heard.size() / rx, rx);
    channel_estimator estimator(config, 0);
    payload_receiver decoder(config, 0, {});
    std::vector<received_frame> frames;
    for (size_t first = 0; first < all.items(); first += piece) {
        synchronizer.push(all.slice(first, std::min(piece, all.items() - first)));
        for (samples body;
             auto info = synchronizer.next(end_of(body, config.rx_antennas()));
             body.clear()) {
            estimator.estimate(*info, { body.data(), body.size() / rx, rx });
            const auto bytes = decoder.decode(info->header.users[0], estimator.payload());
            frames.push_back({ *info, { bytes.begin(), bytes.end() } });
        }
    }
    return frames;
}

} // namespace gr::gsfim::core
