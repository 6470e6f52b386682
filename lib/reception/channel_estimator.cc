// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/channel_estimator.h"
#include "ofdm/signal_math.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {
namespace {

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
      d_report{ user, 0, matrix_stack(report_shape(config)) }
{
    config.require_user(user);
    d_payload.channel = matrix_stack(config.equivalent_channel_shape());
}

void channel_estimator::estimate(frame_info& info, const_signal_view body)
{
    const frame_header& header = info.header;
    const size_t carriers = d_config.data_subcarriers();
    const size_t sounding = d_layout.sounding_symbols(header) * carriers;
    const size_t pilots = d_layout.pilot_symbols(header) * carriers;
    if (header.has_sounding) {
        const float noise =
            d_sounding.despread(body.slice(0, sounding), d_report.channel);
        d_sounding_smoother.smooth(d_report.channel.view(),
                                   noise * d_sounding.noise_gain());
        d_report.frame = header.number;
        d_report.noise_power = noise;
        d_snr_db = decibels(
            transmit_energy(d_config) * average_power(d_report.channel.view()), noise);
    }
    d_payload.symbols = body.slice(0, 0);
    if (header.users[d_report.user].bytes > 0) {
        const float noise =
            d_pilots.despread(body.slice(sounding, pilots), d_payload.channel);
        const float variance = noise * d_pilots.noise_gain();
        const float error =
            variance * d_pilot_smoother.smooth(d_payload.channel.view(), variance);
        const double energy = d_config.codebook().entry_power() * d_pilots.antennas();
        d_payload.noise_power = noise + float(energy) * std::max(0.0F, error);
        d_payload.symbols =
            body.slice(sounding + pilots, header.payload_symbols * carriers);
        d_snr_db = decibels(energy * average_power(d_payload.channel.view()), noise);
    }
    info.snr_db = d_snr_db;
}

} // namespace gr::gsfim::core
