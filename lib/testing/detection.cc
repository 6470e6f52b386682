// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/detection.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/core/rotation.h>
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {
namespace {

signal_buffer
through(const link_config& config, const matrix_stack& channel, span<const uint8_t> bits)
{
    const size_t items =
        bits.size() / config.bits_per_subblock() * config.subblock_size();
    signal_buffer mapped(items, config.virtual_antennas());
    signal_buffer rotated = mapped;
    signal_buffer heard(items, config.rx_antennas());
    config.codebook().map(bits, mapped);
    rotation(config).apply(mapped, rotated);
    channel.multiply(rotated, heard);
    return heard;
}

} // namespace

detector_settings named(const char* name,
                        const std::function<void(detector_settings&)>& change)
{
    detector_settings settings;
    settings.name = name;
    if (change) {
        change(settings);
    }
    return settings;
}

detection_case::detection_case(const link_parameters& link,
                               double snr_db,
                               int rounds,
                               uint64_t seed)
    : config(link),
      sent(random_bits(size_t(rounds) * config.bits_per_symbol(), seed)),
      channel(random_stack(config.equivalent_channel_shape(), seed)),
      received(through(config, channel, sent)),
      noise_power(noise_power_at(config, snr_db))
{
    random_draw(seed, random_purpose::noise, 0)
        .add_gaussian(noise_power, received.view().values());
}

detection_case::result detection_case::detect(const detector_settings& settings,
                                              bool soft) const
{
    result found{ std::vector<uint8_t>(sent.size(), 2),
                  std::vector<float>(soft ? sent.size() : 0, NAN) };
    detector own(config, settings);
    own.set_channel(channel, noise_power);
    own.detect(received, found.bits, found.llrs);
    return found;
}

uint64_t detection_case::differences(const std::vector<uint8_t>& a,
                                     const std::vector<uint8_t>& b) const
{
    error_counts counts;
    counts.compare(a, b, config.bits_per_subblock());
    return counts.subblock_errors;
}

double detection_case::residual(size_t subblock, span<const uint8_t> bits) const
{
    const int size = config.subblock_size();
    matrix_stack own({ size, channel.rows(), channel.columns() });
    const auto matrices =
        channel.view().slice(subblock * size % channel.subcarriers(), size).values();
    std::copy(matrices.begin(), matrices.end(), own.matrix(0));
    const signal_buffer heard = through(config, own, bits);
    double sum = 0;
    for (size_t i = 0; i < heard.view().values().size(); ++i) {
        sum += std::norm(received.view().item(subblock * size)[i] -
                         heard.view().values()[i]);
    }
    return sum;
}

error_counts simulate(const link_parameters& link,
                      const detector_settings& settings,
                      double snr_db,
                      uint64_t errors,
                      uint64_t max_subblocks,
                      const char* profile)
{
    error_rate_simulator simulator(link_config(link), { profile, snr_db, 1 }, settings);
    error_counts total;
    for (uint64_t frame = 0;
         total.subblock_errors < errors && total.subblocks < max_subblocks;
         ++frame) {
        total += simulator.run(frame, 1, { snr_db }, max_subblocks)[0][0];
    }
    return total;
}

} // namespace gr::gsfim::core
