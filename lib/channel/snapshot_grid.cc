// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/snapshot_grid.h"
#include "base/checks.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <algorithm>
#include <complex>
#include <cstddef>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Of the link's band. Beyond the outermost measured subcarriers, their values hold.
constexpr double least_coverage = 0.95;

//! The mean phase step in radians a place, between neighbours at the usual distance.
double phase_ramp(const by_pair& values, const std::vector<int>& places)
{
    std::vector<int> gaps;
    for (size_t i = 1; i < places.size(); ++i) {
        gaps.push_back(places[i] - places[i - 1]);
    }
    if (gaps.empty()) {
        return 0;
    }
    std::vector<int> sorted = gaps;
    const auto median = sorted.begin() + std::ptrdiff_t((sorted.size() - 1) / 2);
    std::nth_element(sorted.begin(), median, sorted.end());
    std::complex<double> sum;
    for (Eigen::Index i = 0; i + 1 < values.rows(); ++i) {
        if (gaps[i] == *median) {
            sum += values.row(i).dot(values.row(i + 1));
        }
    }
    return std::arg(sum) / *median;
}

} // namespace

snapshot_grid::snapshot_grid(const link_config& config, std::optional<double> spacing_hz)
    : d_frequencies(subcarrier_frequencies(config)),
      d_link_spacing_hz(config.subcarrier_spacing()),
      d_spacing_hz(spacing_hz)
{
}

snapshot_band snapshot_grid::band_of(std::vector<int> used) const
{
    if (used.empty()) {
        return {};
    }
    const double first = used.front();
    const double measured = used.back() - first;
    // One more place than there are data subcarriers is the null at DC.
    const bool is_direct = used.size() == d_frequencies.size() &&
                           measured <= double(used.size()) &&
                           d_spacing_hz.value_or(d_link_spacing_hz) == d_link_spacing_hz;
    if (is_direct || !d_spacing_hz) {
        return { std::move(used), first, measured, is_direct };
    }
    const double link_hz =
        (d_frequencies.back() - d_frequencies.front()) * d_link_spacing_hz;
    const double width = link_hz / *d_spacing_hz;
    if (measured + 1 < least_coverage * width) {
        refuse("at a spacing of {:g} Hz the measured channels cover {:g} Hz, and the "
               "link's data subcarriers {:g} Hz. Narrow the link's band, or leave out "
               "the file's spacing, so that its band is stretched.",
               *d_spacing_hz,
               (measured + 1) * *d_spacing_hz,
               link_hz);
    }
    const double lowest = first + (measured - width) / 2;
    const auto begin = std::upper_bound(used.begin() + 1, used.end(), lowest) - 1;
    const auto last = std::lower_bound(begin, used.end() - 1, lowest + width);
    return { { begin, last + 1 }, lowest, width, false };
}

by_pair snapshot_grid::response(const matrix_stack& snapshot,
                                const snapshot_band& band) const
{
    const std::vector<int>& places = band.places;
    const auto count = int(places.size());
    const int pairs = snapshot.view().antennas();
    by_pair values(count, pairs);
    for (int i = 0; i < count; ++i) {
        values.row(i) = Eigen::RowVectorXcf::Map(
                            snapshot.matrix(places[i] % snapshot.subcarriers()), pairs)
                            .cast<std::complex<double>>();
    }
    const double ramp = phase_ramp(values, places);
    for (int i = 0; i < count; ++i) {
        values.row(i) *= std::polar(
            1.0, -ramp * (band.is_direct ? d_frequencies[i] : places[i] - places[0]));
    }
    if (band.is_direct) {
        return values;
    }
    by_pair result(d_frequencies.size(), pairs);
    const double bins = std::max(1, d_frequencies.back() - d_frequencies.front());
    int below = 0;
    for (Eigen::Index k = 0; k < result.rows(); ++k) {
        const double place =
            band.first + (d_frequencies[k] - d_frequencies.front()) / bins * band.width;
        while (below + 1 < count && places[below + 1] <= place) {
            ++below;
        }
        const int above = std::min(below + 1, count - 1);
        const double share = std::clamp((place - places[below]) /
                                            std::max(1, places[above] - places[below]),
                                        0.0,
                                        1.0);
        result.row(k) = (1 - share) * values.row(below) + share * values.row(above);
    }
    return result;
}

} // namespace gr::gsfim::core
