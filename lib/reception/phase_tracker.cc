// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/phase_tracker.h"
#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! The prior's standard deviation, for the sampling clock offset: 50 ppm.
constexpr double usual_clock_offset = 50e-6;

//! The phase slope of one band edge's pilots in cycles per OFDM symbol, and the inverse
//! of its variance.
struct edge_fit {
    double turns_per_symbol;
    double weight;
};

//! Estimates that slope from the pilots' autocorrelation at \p lag symbols. \p side 0 is
//! the lower band edge, in the first half of each item. The noise has unit power, and
//! \p expected resolves the phase ambiguity.
edge_fit fit_edge(const_signal_view pilots, int side, size_t lag, double expected)
{
    const size_t width = pilots.antennas() / 2;
    std::complex<double> sum = 0;
    for (size_t symbol = lag; symbol < pilots.items(); ++symbol) {
        sum += inner_product({ pilots.item(symbol - lag) + side * width, width },
                             { pilots.item(symbol) + side * width, width });
    }
    const auto pairs = double(pilots.items() - lag);
    const double noise = pairs * double(width);
    // Noise alone exceeds three times its mean with a probability of e^-3, or 5%.
    const double signal = std::max(0.0, std::norm(sum) - 3 * noise);
    const double across = std::abs(sum) * std::min(1.0, double(lag) / pairs) + noise / 2;
    const double radians = 2 * M_PI * double(lag);
    return { expected + std::arg(sum * phasor(-expected * double(lag))) / radians,
             radians * radians * signal / across };
}

} // namespace

phase_tracker::phase_tracker(const link_config& config, const frame_layout& layout)
    : d_config(config),
      d_frequencies(layout.body_frequencies()),
      d_known(config),
      d_means(tracking_pilots::count * config.rx_antennas()),
      d_steps(config.data_subcarriers(), config.rx_antennas()),
      d_turns(d_steps)
{
}

tracked_offsets
phase_tracker::correct(const_signal_view body, double preamble_variance, signal_view data)
{
    const size_t carriers = d_frequencies.size();
    const int symbols = int(body.items() / carriers);
    const int rx = body.antennas();
    d_pilots.resize(symbols * d_means.size());
    const signal_view pilots(d_pilots.data(), symbols, int(d_means.size()));
    for (int symbol = 0; symbol < symbols; ++symbol) {
        for (int pilot = 0; pilot < tracking_pilots::count; ++pilot) {
            const sample* heard = body.item(symbol * carriers + d_known.place(pilot));
            for (int r = 0; r < rx; ++r) {
                pilots(symbol, pilot * rx + r) =
                    times(heard[r], std::conj(d_known.phase(symbol, pilot)));
            }
        }
    }
    whiten(pilots);
    const rates fitted = fit_rates(pilots, preamble_variance);
    for (int pilot = 0; pilot < tracking_pilots::count; ++pilot) {
        const auto step = phasor(-fitted.at(d_frequencies[d_known.place(pilot)]));
        std::complex<double> turn = 1;
        for (int symbol = 0; symbol < symbols; ++symbol, turn = times(turn, step)) {
            for (int r = pilot * rx; r < (pilot + 1) * rx; ++r) {
                pilots(symbol, r) = times(pilots(symbol, r), sample(turn));
            }
        }
    }
    const double last_likeness = find_common_phases(pilots);
    turn_back(body, data, fitted);
    // The limit of 0.7 is empirical. Too high a limit only costs a needless search.
    return { fitted.at_dc,
             -fitted.slope * d_config.fft_size() / d_config.samples_per_symbol(),
             last_likeness > 0.7 };
}

//! Scales each pilot on each antenna to noise of unit power. The noise is estimated from
//! the change between successive symbols. Removing the pilots' known phases scrambles a
//! spur, so it counts as noise too.
void phase_tracker::whiten(signal_view pilots)
{
    constexpr int count = tracking_pilots::count;
    const int rx = pilots.antennas() / count;
    const auto least = float(1e-6 * average_power(pilots));
    for (int r = 0; r < rx; ++r) {
        std::array<float, count> noise{};
        for (int pilot = 0; pilot < count; ++pilot) {
            float power = 0;
            sample common = 0;
            for (size_t symbol = 1; symbol < pilots.items(); ++symbol) {
                const sample last = pilots(symbol - 1, pilot * rx + r);
                const sample own = pilots(symbol, pilot * rx + r);
                power += (std::norm(last) + std::norm(own)) / 2;
                common += times(std::conj(last), own);
            }
            noise[pilot] = (power - std::abs(common)) / float(pilots.items() - 1);
        }
        std::array<float, count> sorted = noise;
        std::sort(sorted.begin(), sorted.end());
        const float usual = std::max(sorted[count / 2 - 1], least);
        for (int pilot = 0; pilot < count; ++pilot) {
            // Within a factor of 3 of the median, a difference may be estimation error.
            const float own = noise[pilot] > 3 * usual ? noise[pilot] : usual;
            const float weight = own > 0 ? 1 / std::sqrt(own) : 0;
            for (size_t symbol = 0; symbol < pilots.items(); ++symbol) {
                pilots(symbol, pilot * rx + r) *= weight;
            }
        }
    }
}

//! Fits the residual CFO and the sampling clock offset. Each doubling of the lag refines
//! the last fit, up to two thirds of the symbols, where a lagged product is most precise.
phase_tracker::rates phase_tracker::fit_rates(const_signal_view pilots,
                                              double preamble_variance) const
{
    constexpr double inset = (frame_layout::tracking_per_side - 1) / 2.0;
    const double edges[] = { d_frequencies.front() + inset,
                             d_frequencies.back() - inset };
    const double usual_slope =
        usual_clock_offset * d_config.samples_per_symbol() / d_config.fft_size();
    const size_t longest = std::max<size_t>(1, 2 * pilots.items() / 3);
    rates fitted;
    for (size_t lag = 1;; lag = std::min(2 * lag, longest)) {
        // The normal equations, which begin with the priors.
        double weights[3] = { 1 / preamble_variance, 0, 1 / (usual_slope * usual_slope) };
        double sums[2] = {};
        for (const int side : { 0, 1 }) {
            const double f = edges[side];
            const edge_fit edge = fit_edge(pilots, side, lag, fitted.at(f));
            weights[0] += edge.weight;
            weights[1] += edge.weight * f;
            weights[2] += edge.weight * f * f;
            sums[0] += edge.weight * edge.turns_per_symbol;
            sums[1] += edge.weight * edge.turns_per_symbol * f;
        }
        const double determinant = weights[0] * weights[2] - weights[1] * weights[1];
        fitted = { (weights[2] * sums[0] - weights[1] * sums[1]) / determinant,
                   (weights[0] * sums[1] - weights[1] * sums[0]) / determinant };
        if (lag == longest) {
            return fitted;
        }
    }
}

void phase_tracker::turn_back(const_signal_view body, signal_view data, rates fitted)
{
    constexpr int per_side = frame_layout::tracking_per_side;
    const size_t count = d_config.data_subcarriers();
    const size_t below_dc = -d_frequencies.front() - per_side;
    for (const auto& [first, size] :
         { std::pair{ size_t{ 0 }, below_dc }, { below_dc, count - below_dc } }) {
        write_tone(d_steps.view().slice(first, size),
                   -fitted.slope,
                   -fitted.at(d_frequencies[per_side + first]));
    }
    write_tone(d_turns, 0);
    for (size_t symbol = 0; symbol < d_common_turns.size(); ++symbol) {
        mix_values(body.slice(symbol * d_frequencies.size() + per_side, count).values(),
                   0,
                   d_turns.view().item(0),
                   sample(phasor(-d_common_turns[symbol])),
                   data.item(symbol * count));
        multiply_values(d_turns, d_steps, d_turns);
    }
}

double phase_tracker::find_common_phases(signal_view pilots)
{
    write_means(pilots, { d_means.data(), 1, pilots.antennas() });
    const double signal = energy_of(d_means);
    double noise = 0;
    double spread = 0;
    double likeness = 0;
    d_common_turns.clear();
    for (size_t symbol = 0; symbol < pilots.items(); ++symbol) {
        const span<const sample> own = pilots.slice(symbol, 1).values();
        const std::complex<double> overlap = inner_product(d_means, own);
        noise += energy_of(own) - std::norm(overlap) / signal;
        likeness = std::norm(overlap) / signal / energy_of(own);
        spread += std::pow(std::arg(overlap), 2);
        d_common_turns.push_back(std::arg(overlap) / (2 * M_PI));
    }
    const double spread_of_noise = noise / (pilots.antennas() - 1) / (2 * signal);
    // A Wiener gain shrinks the common phase errors by the part of their spread that
    // noise explains, with an empirical margin of 1.5. Zeros give NaN, which the
    // comparison turns into 0.
    const double trust = std::min(1.0, std::max(0.0, 1 - 1.5 * spread_of_noise / spread));
    for (double& turns : d_common_turns) {
        turns *= trust;
    }
    return likeness;
}

} // namespace gr::gsfim::core
