// SPDX-License-Identifier: GPL-3.0-or-later

// A snapshot is brought onto the data subcarriers, fitted in least squares by a filter
// inside the prefix, and scaled.

#include "base/checks.h"
#include "base/frequency_shift.h"
#include "channel/path_gains.h"
#include "channel/snapshot_grid.h"
#include "channel/used_subcarriers.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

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

//! The mean energy of the subcarriers that the band reads.
double band_power(const matrix_stack& snapshot, const snapshot_band& band)
{
    double sum = 0;
    for (const int place : band.places) {
        sum += subcarrier_energy(snapshot, place % snapshot.subcarriers());
    }
    return band.places.empty() ? 0 : sum / double(band.places.size());
}

class measured_gains : public path_gains
{
public:
    measured_gains(const link_config& config, const channel_settings& settings)
        : d_snapshots(settings.snapshots),
          d_used(*d_snapshots),
          d_grid(config, settings.channel_spacing_hz),
          d_delays(config.data_subcarriers(), measured_taps(config))
    {
        d_facts.whole_file_scaling =
            choose_name("channel scaling",
                        settings.channel_scaling.value_or("file"),
                        { "file", "snapshot" }) == "file";
        survey();
        const std::vector<int> frequencies = subcarrier_frequencies(config);
        for (Eigen::Index k = 0; k < d_delays.rows(); ++k) {
            for (Eigen::Index delay = 0; delay < d_delays.cols(); ++delay) {
                d_delays(k, delay) =
                    phasor(-double(frequencies[k] * delay) / config.fft_size());
            }
        }
        // The ridge keeps the gain outside the band moderate.
        Eigen::MatrixXcd gram = d_delays.adjoint() * d_delays;
        gram.diagonal().array() += 1e-4 * config.fft_size();
        d_fit = gram.llt().solve(d_delays.adjoint());
    }

    void draw(fading_instant when, matrix_stack& gains) const override
    {
        const filter found = filter_of((*d_snapshots)[when.draw % d_snapshots->size()]);
        if (found.power > 0) {
            Eigen::MatrixXcf::Map(gains.matrix(0), found.taps.cols(), found.taps.rows()) =
                found.taps.transpose().cast<sample>();
        }
    }

    std::optional<measured_fit> fit() const override
    {
        std::call_once(d_misfit_is_known, [this] { d_misfit = mean_misfit(); });
        measured_fit facts = d_facts;
        facts.misfit = d_misfit;
        return facts;
    }

private:
    struct filter {
        by_pair taps{};
        double misfit = 0; //!< the error's share of the response's energy
        double power = 0;  //!< as it is played
    };

    void survey()
    {
        d_facts.snapshots = d_snapshots->size();
        d_facts.fft_order = d_used.is_in_fft_order();
        for (const matrix_stack& snapshot : *d_snapshots) {
            std::vector<int> used = d_used.of(snapshot);
            if (used.empty()) {
                ++d_facts.empty_snapshots;
                continue;
            }
            d_facts.null_subcarriers = std::max(
                d_facts.null_subcarriers, snapshot.subcarriers() - int(used.size()));
            d_mean_power += band_power(snapshot, d_grid.band_of(std::move(used))) /
                            double(d_facts.snapshots);
        }
    }

    //! What interpolation and the fit lose is made up for, so a snapshot keeps its power.
    filter filter_of(const matrix_stack& snapshot) const
    {
        const snapshot_band band = d_grid.band_of(d_used.of(snapshot));
        if (band.places.empty()) {
            return {};
        }
        const by_pair response = d_grid.response(snapshot, band);
        filter found = best_fit(response);
        const double fitted =
            (d_delays * found.taps).squaredNorm() / double(response.size());
        if (fitted > 0) {
            found.power = d_facts.whole_file_scaling
                              ? band_power(snapshot, band) / d_mean_power
                              : 1;
            found.taps /= std::sqrt(fitted / found.power);
        }
        return found;
    }

    //! The mean delay goes to the middle of the prefix, unless a long tail fits clearly
    //! better with it earlier.
    filter best_fit(const by_pair& response) const
    {
        filter best;
        double least = INFINITY;
        for (const int eighths : { 4, 3, 2 }) {
            const by_pair delayed =
                d_delays.col(d_delays.cols() * eighths / 8).asDiagonal() * response;
            const by_pair taps = d_fit * delayed;
            if (const double error = (d_delays * taps - delayed).squaredNorm();
                error < least / 2) {
                least = error;
                best = { taps, error > 0 ? error / response.squaredNorm() : 0 };
            }
        }
        return best;
    }

    double mean_misfit() const
    {
        // A fit is seven products of this size, and all should take about a second at
        // most.
        const size_t product = d_delays.size() * d_snapshots->front().view().antennas();
        const size_t count =
            std::min(d_snapshots->size(),
                     std::clamp<size_t>((size_t{ 1 } << 26) / product, 4, 64));
        double lost = 0;
        double power = 0;
        for (size_t i = 0; i < count; ++i) {
            const filter found =
                filter_of((*d_snapshots)[i * d_snapshots->size() / count]);
            lost += found.misfit * found.power;
            power += found.power;
        }
        return power > 0 ? lost / power : 0;
    }

    std::shared_ptr<const std::vector<matrix_stack>> d_snapshots;
    used_subcarriers d_used;
    snapshot_grid d_grid;
    Eigen::MatrixXcd d_delays; // each whole delay's response on the data subcarriers
    Eigen::MatrixXcd d_fit;
    double d_mean_power = 0; // of all the snapshots' bands
    measured_fit d_facts;    // but for the misfit
    mutable std::once_flag d_misfit_is_known;
    mutable double d_misfit = 0;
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
