// SPDX-License-Identifier: GPL-3.0-or-later

// A snapshot is stretched over the data subcarriers, freed of its phase ramp, and fitted
// in least squares by a filter inside the prefix.

#include "base/checks.h"
#include "base/frequency_shift.h"
#include "channel/path_gains.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! A row for each subcarrier or delay, and a column for each antenna pair.
using by_pair = Eigen::MatrixXcd;

void require_snapshots(const link_config& config,
                       const std::vector<matrix_stack>& snapshots)
{
    const stack_shape wanted = config.channel_shape();
    bool has_power = false;
    for (size_t i = 0; i < snapshots.size(); ++i) {
        const matrix_stack& found = snapshots[i];
        if (found.rows() != wanted.rows || found.columns() != wanted.columns ||
            found.subcarriers() < 1) {
            refuse("expected measured channels of the shape (snapshots, subcarriers, {}, "
                   "{}), for {} users with {} antennas and {} transmit antennas; found "
                   "({}, {}, {}, {}). Change the link's sizes, or slice the array.",
                   wanted.rows,
                   wanted.columns,
                   config.users(),
                   config.rx_antennas(),
                   wanted.columns,
                   snapshots.size(),
                   found.subcarriers(),
                   found.rows(),
                   found.columns());
        }
        if (!found.is_finite()) {
            refuse("expected finite measured channels; found NaN or infinity in snapshot "
                   "{}.",
                   i);
        }
        const auto values = found.view().values();
        has_power =
            has_power || std::any_of(values.begin(), values.end(), [](sample value) {
                return value != sample{};
            });
    }
    if (!has_power) {
        refuse("expected measured channels with some power; found {} snapshots of zeros.",
               snapshots.size());
    }
}

class measured_gains : public path_gains
{
public:
    measured_gains(const link_config& config, const channel_settings& settings)
        : d_snapshots(settings.snapshots),
          d_frequencies(subcarrier_frequencies(config)),
          d_fft_size(config.fft_size()),
          d_delays(d_frequencies.size(), measured_taps(config))
    {
        for (Eigen::Index k = 0; k < d_delays.rows(); ++k) {
            for (Eigen::Index delay = 0; delay < d_delays.cols(); ++delay) {
                d_delays(k, delay) =
                    phasor(-double(d_frequencies[k] * delay) / d_fft_size);
            }
        }
        // The ridge keeps the gain outside the band moderate.
        Eigen::MatrixXcd gram = d_delays.adjoint() * d_delays;
        gram.diagonal().array() += 1e-4 * d_fft_size;
        d_fit = gram.llt().solve(d_delays.adjoint());
    }

    void draw(fading_instant when, matrix_stack& gains) const override
    {
        const by_pair response = on_grid((*d_snapshots)[when.draw % d_snapshots->size()]);
        const by_pair taps = best_fit(response);
        const double power = (d_delays * taps).squaredNorm() / double(response.size());
        if (power > 0) {
            Eigen::MatrixXcf::Map(gains.matrix(0), taps.cols(), taps.rows()) =
                (taps.transpose() / std::sqrt(power)).cast<sample>();
        }
    }

private:
    //! With a mean delay of zero, since only then may neighbours be interpolated.
    by_pair on_grid(const matrix_stack& snapshot) const
    {
        const int count = snapshot.subcarriers();
        const auto carriers = int(d_frequencies.size());
        by_pair values =
            Eigen::MatrixXcf::Map(snapshot.matrix(0), snapshot.view().antennas(), count)
                .transpose()
                .cast<std::complex<double>>();
        const double ramp = std::arg(values.topRows(count - 1)
                                         .conjugate()
                                         .cwiseProduct(values.bottomRows(count - 1))
                                         .sum());
        for (int i = 0; i < count; ++i) {
            values.row(i) *=
                std::polar(1.0, -ramp * (count == carriers ? d_frequencies[i] : i));
        }
        if (count == carriers) {
            return values;
        }
        by_pair stretched(carriers, values.cols());
        const double band = std::max(1, d_frequencies.back() - d_frequencies.front());
        for (int k = 0; k < carriers; ++k) {
            const double place =
                (d_frequencies[k] - d_frequencies.front()) / band * (count - 1);
            const int below = int(place);
            stretched.row(k) =
                (below + 1 - place) * values.row(below) +
                (place - below) * values.row(std::min(below + 1, count - 1));
        }
        return stretched;
    }

    //! The mean delay goes to the middle of the prefix, unless a long tail fits clearly
    //! better with it earlier.
    by_pair best_fit(const by_pair& response) const
    {
        by_pair best;
        double least = INFINITY;
        for (const int eighths : { 4, 3, 2 }) {
            const by_pair delayed =
                d_delays.col(d_delays.cols() * eighths / 8).asDiagonal() * response;
            const by_pair taps = d_fit * delayed;
            if (const double error = (d_delays * taps - delayed).squaredNorm();
                error < least / 2) {
                least = error;
                best = taps;
            }
        }
        return best;
    }

    std::shared_ptr<const std::vector<matrix_stack>> d_snapshots;
    std::vector<int> d_frequencies;
    int d_fft_size;
    Eigen::MatrixXcd d_delays; // each whole delay's response on the data subcarriers
    Eigen::MatrixXcd d_fit;
};

} // namespace

int measured_taps(const link_config& config)
{
    return std::min(config.prefix_length(), 256) + 1;
}

std::unique_ptr<path_gains> make_measured_gains(const link_config& config,
                                                const channel_settings& settings)
{
    require_snapshots(config, *settings.snapshots);
    return std::make_unique<measured_gains>(config, settings);
}

} // namespace gr::gsfim::core
