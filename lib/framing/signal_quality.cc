// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/frame_builder.h"
#include "ofdm/antenna_fft.h"
#include <gnuradio/gsfim/core/fading.h>
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/core/signal_quality.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numeric>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The samples to measure, on all antennas together. A hundred of them then exceed the
//! level that defines the PAPR, which is that of one sample in 10,000.
constexpr size_t measured_values = 1'000'000;

std::vector<sample> typical_frames(const link_config& config,
                                   const frame_settings& settings)
{
    frame_encoder encoder(config, settings);
    frame_builder builder(config, settings);
    const matrix_stack weights =
        precoder_weights(config, fading(config, "iid", 1).response(0), 0.01F);
    frame_plan plan{ encoder.header_for(
                         std::vector<size_t>(config.users(), max_block_bytes)),
                     {},
                     &weights };

    std::vector<std::vector<uint8_t>> bytes;
    for (const user_block& block : plan.header.users) {
        plan.bytes.push_back(bytes.emplace_back(block.bytes).data());
    }
    std::vector<sample> values;
    const size_t count = builder.samples(plan);
    for (uint64_t draw = 0; values.size() < measured_values; ++plan.header.number) {
        for (std::vector<uint8_t>& own : bytes) {
            random_draw(1, random_purpose::bits, draw++).fill_bytes(own);
        }
        values.resize(values.size() + count * config.tx_antennas());
        builder.build(plan,
                      encoder,
                      { &values[values.size() - count * config.tx_antennas()],
                        count,
                        config.tx_antennas() });
    }
    return values;
}

//! Welch's method, summed over the antennas. The Blackman window's own leakage is far
//! under any shoulder.
std::vector<double> power_density(const_signal_view signal, int size)
{
    antenna_fft fft(size);
    signal_buffer piece(size, signal.antennas());
    signal_buffer spectrum = piece;
    std::vector<double> density(size);
    for (size_t first = 0; first + size <= signal.items(); first += size / 3) {
        for (int i = 0; i < size; ++i) {
            const double turn = 2 * M_PI * i / size;
            const auto taper =
                float(0.42 - 0.5 * std::cos(turn) + 0.08 * std::cos(2 * turn));
            std::transform(signal.item(first + i),
                           signal.item(first + i + 1),
                           piece.view().item(i),
                           [=](sample value) { return taper * value; });
        }
        fft.forward(piece, spectrum);
        for (int bin = 0; bin < size; ++bin) {
            for (const sample value : spectrum.view().slice(bin, 1).values()) {
                density[bin] += std::norm(value);
            }
        }
    }
    return density;
}

double papr_of(const std::vector<sample>& values)
{
    std::vector<float> powers;
    for (const sample value : values) {
        if (value != sample{}) {
            powers.push_back(std::norm(value));
        }
    }
    const auto peak = powers.end() - ptrdiff_t(1 + powers.size() / 10'000);
    std::nth_element(powers.begin(), peak, powers.end());
    return *peak * double(powers.size()) /
           std::accumulate(powers.begin(), powers.end(), 0.0);
}

} // namespace

signal_quality measure_signal(const link_config& config, const frame_settings& settings)
{
    settings.require_valid(config);
    const std::vector<sample> values = typical_frames(config, settings);
    const int size = config.fft_size();
    const std::vector<double> density = power_density(
        { values.data(), values.size() / config.tx_antennas(), config.tx_antennas() },
        size);

    const frame_layout layout(config);
    double in_band = 0;
    for (const int bin : layout.data_frequencies()) {
        in_band += density[(bin + size) % size] / config.data_subcarriers();
    }
    const int shoulder = std::min(19 - layout.body_frequencies().front(), size / 2);
    return { shoulder * config.subcarrier_spacing(),
             10 * std::log10(std::max(density[shoulder], density[size - shoulder]) /
                             in_band),
             10 * std::log10(papr_of(values)) };
}

} // namespace gr::gsfim::core
