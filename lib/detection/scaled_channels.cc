// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/scaled_channels.h"
#include "lanes/complex_math.h"
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {

scaled_channels::scaled_channels(const link_config& config)
    : d_size(config.subblock_size()),
      d_rx(config.rx_antennas()),
      d_streams(config.virtual_antennas()),
      d_rotation(config),
      d_own_gram(d_streams, d_streams)
{
}

void scaled_channels::assign(const_signal_view channel, float noise_power)
{
    d_values.resize(channel.values().size());
    d_noise_power = noise_power;
    d_scales.resize(channel.items());
    for (size_t subblock = 0; subblock < size(); ++subblock) {
        auto own = Eigen::VectorXcd::Map(&d_values[subblock * channel.antennas()],
                                         channel.antennas());
        own = Eigen::VectorXcf::Map(channel.item(subblock), channel.antennas())
                  .cast<cdouble>();
        const double energy = own.squaredNorm();
        d_scales[subblock] =
            std::isnormal(energy) ? std::sqrt(channel.antennas() / energy) : 0;
        if (is_usable(subblock)) {
            own *= d_scales[subblock];
        } else {
            own.setZero();
        }
    }
}

double scaled_channels::noise_power(size_t subblock) const
{
    const double scale = d_scales[subblock];
    return std::clamp<double>(
        scale > 0 ? d_noise_power * scale * scale : 0, min_noise_power, max_noise_power);
}

void scaled_channels::scale_received(size_t subblock,
                                     const sample* received,
                                     Eigen::VectorXcd& y) const
{
    y.resize(Eigen::Index{ d_size } * d_rx);
    for (Eigen::Index i = 0; i < y.size(); ++i) {
        const cdouble value = d_scales[subblock] * cdouble(received[i]);
        y[i] = std::norm(value) < max_received * max_received ? value : 0;
    }
}

Eigen::MatrixXcd scaled_channels::dense(size_t subblock) const
{
    Eigen::MatrixXcd result(d_size * d_rx, d_size * d_streams);
    for (int column = 0; column < result.cols(); ++column) {
        for (int f = 0; f < d_size; ++f) {
            const cdouble spread = d_rotation(f, column / d_streams);
            for (int row = 0; row < d_rx; ++row) {
                result(f * d_rx + row, column) =
                    spread * entry(subblock, f, row, column % d_streams);
            }
        }
    }
    return result;
}

void scaled_channels::gram(size_t subblock, Eigen::MatrixXcd& result)
{
    const int entries = d_size * d_streams;
    result.setZero(entries, entries);
    for (int f = 0; f < d_size; ++f) {
        for (int a = 0; a < d_streams; ++a) {
            for (int b = 0; b <= a; ++b) {
                cdouble sum = 0;
                for (int row = 0; row < d_rx; ++row) {
                    sum += times(std::conj(entry(subblock, f, row, a)),
                                 entry(subblock, f, row, b));
                }
                d_own_gram(b, a) = std::conj(sum);
                d_own_gram(a, b) = sum;
            }
        }
        for (int j = 0; j < d_size; ++j) {
            for (int i = 0; i <= j; ++i) {
                const cdouble coupling = times(std::conj(cdouble(d_rotation(f, i))),
                                               cdouble(d_rotation(f, j)));
                for (int b = 0; b < d_streams; ++b) {
                    subtract_multiple(&result(i * d_streams, j * d_streams + b),
                                      -coupling,
                                      &d_own_gram(0, b),
                                      d_streams);
                }
            }
        }
    }
}

void scaled_channels::correlate(size_t subblock,
                                const Eigen::VectorXcd& y,
                                Eigen::VectorXcd& result)
{
    result.setZero(Eigen::Index{ d_size } * d_streams);
    for (int f = 0; f < d_size; ++f) {
        for (int a = 0; a < d_streams; ++a) {
            cdouble sum = 0;
            for (int row = 0; row < d_rx; ++row) {
                sum += times(std::conj(entry(subblock, f, row, a)), y[f * d_rx + row]);
            }
            for (int i = 0; i < d_size; ++i) {
                result[i * d_streams + a] +=
                    times(std::conj(cdouble(d_rotation(f, i))), sum);
            }
        }
    }
}

} // namespace gr::gsfim::core
