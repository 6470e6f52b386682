// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/channel_estimator.h"
#include "base/signal_math.h"
#include "reception/channel_rank.h"
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

// An SNR for display. It is finite even with no noise or no signal.
double decibels(double signal, double noise)
{
    return signal > 0 ? std::min(10 * std::log10(signal / noise), 140.0) : -100;
}

} // namespace

channel_estimator::channel_estimator(const link_config& config, int user)
    : d_config(config),
      d_layout(config),
      d_sounding(orthogonal_pilots::for_sounding(config)),
      d_pilots(orthogonal_pilots::for_user(config, user)),
      d_sounding_smoother(d_layout.data_frequencies(),
                          config.rx_antennas() * config.tx_antennas()),
      d_pilot_smoother(d_layout.data_frequencies(),
                       config.rx_antennas() * config.virtual_antennas()),
      d_noise(config),
      d_report{ user, 0, matrix_stack(report_shape(config)) },
      d_antenna_snr_db(config.rx_antennas())
{
    config.require_user(user);
    d_report.rating.header_version = latest_header_version;
    d_payload.channel = matrix_stack(config.equivalent_channel_shape());
}

void channel_estimator::estimate(frame_info& info, const_signal_view body)
{
    const frame_header& header = info.header;
    const size_t carriers = d_config.data_subcarriers();
    const size_t sounding = d_layout.sounding_symbols(header) * carriers;
    const size_t pilots = d_layout.pilot_symbols(header) * carriers;
    if (header.has_sounding) {
        const float error = learn(d_sounding,
                                  d_sounding_smoother,
                                  body.slice(0, sounding),
                                  info,
                                  d_report.channel);
        measure_snrs(d_report.channel, d_config.transmit_energy());
        d_rank = channel_rank(d_report.channel, error);
        d_noise.restore(d_report.channel.view());
        d_report.frame = header.number;
        d_report.noise_power = d_noise.power();
    }
    d_payload.symbols = body.slice(0, 0);
    if (header.users[d_report.user].bytes > 0) {
        const float error = learn(d_pilots,
                                  d_pilot_smoother,
                                  body.slice(sounding, pilots),
                                  info,
                                  d_payload.channel);
        const double energy = d_config.codebook().entry_power() * d_pilots.antennas();
        measure_snrs(d_payload.channel, energy);
        d_payload.noise_power = d_noise.power() + float(energy) * error;
        d_payload.symbols =
            body.slice(sounding + pilots, header.payload_symbols * carriers);
        if (!d_noise.is_white()) {
            d_whitened.assign(d_payload.symbols.values().begin(),
                              d_payload.symbols.values().end());
            const signal_view whitened(
                d_whitened.data(), d_payload.symbols.items(), body.antennas());
            d_noise.whiten(whitened);
            d_payload.symbols = whitened;
        }
    }
    rate_quality(header);
    info.snr_db = d_snr_db;
    info.antenna_snr_db = d_antenna_snr_db;
    info.rank = d_rank;
}

//! Updates the link quality for the next report. To save time only two payloads are
//! rated, the first after a report and the one in the next sounding frame, and the worse
//! counts.
void channel_estimator::rate_quality(const frame_header& header)
{
    if (d_payload.symbols.items() > 0 && (header.has_sounding || !d_quality_db)) {
        d_quality_db =
            std::min(d_quality_db.value_or(INFINITY),
                     link_quality_db(d_config, d_payload.channel, d_payload.noise_power));
    }
    if (header.has_sounding) {
        d_report.rating.quality_db = std::exchange(d_quality_db, std::nullopt);
    }
}

float channel_estimator::learn(orthogonal_pilots& pilots,
                               frequency_smoother& smoother,
                               const_signal_view received,
                               const frame_info& info,
                               matrix_stack& channel)
{
    d_noise.measure(pilots.despread(received, channel),
                    float(pilots.symbols()),
                    received.slice(0, channel.subcarriers()),
                    info.interference);
    d_noise.whiten(channel.view());
    const float variance = d_noise.power() * pilots.noise_gain();
    return variance * std::max(0.0F, smoother.smooth(channel.view(), variance));
}

//! \p energy is the transmitted energy, summed over the channel's columns.
void channel_estimator::measure_snrs(const matrix_stack& channel, double energy)
{
    const std::vector<float> powers =
        antenna_powers({ channel.matrix(0),
                         size_t(channel.subcarriers()) * channel.columns(),
                         channel.rows() });
    for (size_t antenna = 0; antenna < powers.size(); ++antenna) {
        d_antenna_snr_db[antenna] =
            float(decibels(energy * powers[antenna], d_noise.power()));
    }
    const double sum = std::accumulate(powers.begin(), powers.end(), 0.0);
    d_snr_db = decibels(energy * sum / double(powers.size()), d_noise.power());
}

} // namespace gr::gsfim::core
