// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/phase_tracker.h"
#include "ofdm/frequency_shift.h"
#include "ofdm/signal_math.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! The turns per symbol of one half of each item. Each doubling of the lag refines the
//! last, up to two thirds of the symbols, where a lagged product is most precise.
double rate_of_side(const_signal_view pilots, int side)
{
    const size_t width = pilots.antennas() / 2;
    const size_t longest = std::max<size_t>(1, 2 * pilots.items() / 3);
    double rate = 0;
    for (size_t lag = 1;; lag = std::min(2 * lag, longest)) {
        std::complex<double> sum = 0;
        for (size_t symbol = lag; symbol < pilots.items(); ++symbol) {
            sum += inner_product({ pilots.item(symbol - lag) + side * width, width },
                                 { pilots.item(symbol) + side * width, width });
        }
        rate += std::arg(sum * phasor(-rate * double(lag))) / (2 * M_PI * double(lag));
        if (lag == longest) {
            return rate;
        }
    }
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

tracked_offsets phase_tracker::correct(const_signal_view body, signal_view data)
{
    constexpr int per_side = frame_layout::tracking_per_side;
    const size_t carriers = d_frequencies.size();
    const int symbols = int(body.items() / carriers);
    const int rx = body.antennas();
    d_pilots.resize(symbols * d_means.size());
    const signal_view pilots(d_pilots.data(), symbols, int(d_means.size()));
    const auto for_each_pilot = [&](auto factor_of) {
        for (int symbol = 0; symbol < symbols; ++symbol) {
            for (int pilot = 0; pilot < tracking_pilots::count; ++pilot) {
                const sample* heard = body.item(symbol * carriers + d_known.place(pilot));
                const sample factor =
                    std::conj(d_known.phase(symbol, pilot) * factor_of(symbol, pilot));
                for (int r = 0; r < rx; ++r) {
                    pilots(symbol, pilot * rx + r) = times(heard[r], factor);
                }
            }
        }
    };
    for_each_pilot([](int /*symbol*/, int /*pilot*/) { return 1.0F; });

    const double lowest = d_frequencies.front() + (per_side - 1) / 2.0;
    const double highest = d_frequencies.back() - (per_side - 1) / 2.0;
    const double lower_rate = rate_of_side(pilots, 0);
    const double slope = (rate_of_side(pilots, 1) - lower_rate) / (highest - lowest);
    const auto rate_at = [=](double frequency) {
        return lower_rate + slope * (frequency - lowest);
    };
    for_each_pilot([&](int symbol, int pilot) {
        return sample(phasor(symbol * rate_at(d_frequencies[d_known.place(pilot)])));
    });
    const double last_likeness = find_common_phases(pilots);
    turn_back(body, data, rate_at(0), slope);
    return { rate_at(0),
             -slope * d_config.fft_size() / d_config.samples_per_symbol(),
             last_likeness > 0.7 };
}

void phase_tracker::turn_back(const_signal_view body,
                              signal_view data,
                              double rate_at_dc,
                              double slope)
{
    constexpr int per_side = frame_layout::tracking_per_side;
    const size_t count = d_config.data_subcarriers();
    const size_t below_dc = -d_frequencies.front() - per_side;
    for (const auto& [first, size] :
         { std::pair{ size_t{ 0 }, below_dc }, { below_dc, count - below_dc } }) {
        write_tone(d_steps.view().slice(first, size),
                   -slope,
                   -rate_at_dc - slope * d_frequencies[per_side + first]);
    }
    write_tone(d_turns, 0);
    for (size_t symbol = 0; symbol < d_common_turns.size(); ++symbol) {
        const signal_view own = data.slice(symbol * count, count);
        multiply_values(
            body.slice(symbol * d_frequencies.size() + per_side, count), d_turns, own);
        if (d_common_turns[symbol] != 0) {
            scale_values(own, sample(phasor(-d_common_turns[symbol])));
        }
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
    // The factor allows for chance. Zeros give NaN, which the comparison turns into 0.
    const double trust = std::min(1.0, std::max(0.0, 1 - 1.5 * spread_of_noise / spread));
    for (double& turns : d_common_turns) {
        turns *= trust;
    }
    return likeness;
}

} // namespace gr::gsfim::core
