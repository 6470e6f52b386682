// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/preamble_search.h"
#include "base/signal_math.h"
#include "framing/frame_layout.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::gsfim::core {

preamble_search::preamble_search(const link_config& config)
    : d_hop(config.fft_size() / (2 * lag_hops)),
      d_window(frame_layout::preamble_symbols * config.samples_per_symbol() / d_hop -
               lag_hops),
      d_recent((lag_hops + 1) * d_hop, config.rx_antennas()),
      d_sums(size_t(d_window + lag_hops) * config.rx_antennas()),
      d_totals(config.rx_antennas()),
      // On n samples of noise, the normalised correlation has an RMS of 1/√n. Noise
      // passes 2.5 times that in about one window in 5000, and preamble_match then
      // rejects it.
      d_threshold(std::min(0.5, 2.5 / std::sqrt(d_window * d_hop * config.rx_antennas())))
{
}

void preamble_search::restart()
{
    write_zeros(d_recent);
    std::fill(d_sums.begin(), d_sums.end(), lag_sums{});
    d_best.reset();
}

signal_view preamble_search::hop_before(int hops)
{
    const size_t slot = (d_hops + lag_hops + 1 - hops) % (lag_hops + 1);
    return d_recent.view().slice(slot * d_hop, d_hop);
}

std::optional<preamble_guess> preamble_search::step(const_signal_view samples,
                                                    int64_t end)
{
    ++d_hops;
    const size_t antennas = d_totals.size();
    const size_t hops = d_window + lag_hops;
    size_t slot = d_hops % hops;
    sum_lags(samples,
             hop_before(lag_hops).item(0),
             hop_before(lag_hops / 2).item(0),
             hop_before(0),
             &d_sums[slot * antennas]);

    // Summed anew, since a running sum would keep the rounding errors of a strong signal.
    std::fill(d_totals.begin(), d_totals.end(), lag_sums{});
    for (int age = 0; age < int(hops); ++age, slot = (slot == 0 ? hops : slot) - 1) {
        // A hop's energy counts half where it is the later one of a pair, and half where
        // it is the earlier one.
        const float later = age < d_window ? 1 : 0;
        const float share = (later + (age >= lag_hops ? 1.0F : 0.0F)) / 2;
        for (size_t r = 0; r < antennas; ++r) {
            const lag_sums& own = d_sums[slot * antennas + r];
            d_totals[r].at_lag += later * own.at_lag;
            d_totals[r].at_half_lag += later * own.at_half_lag;
            d_totals[r].energy += share * own.energy;
        }
    }
    std::complex<double> at_lag = 0;
    std::complex<double> at_half_lag = 0;
    double energy = 0;
    for (const lag_sums& own : d_totals) {
        energy += own.energy;
        const double weight =
            own.energy > 0 ? 1 / (double(own.energy) * double(antennas)) : 0;
        at_lag += weight * std::complex<double>(own.at_lag);
        at_half_lag += weight * std::complex<double>(own.at_half_lag);
    }
    const double share = std::sqrt(std::norm(at_lag)) - std::sqrt(std::norm(at_half_lag));
    // Of the windows that pass, the best holds the most of the preamble.
    const double score = share * energy;
    if (share > d_threshold && (!d_best || score > d_best_score)) {
        d_best = { end - int64_t(hops) * d_hop,
                   std::arg(at_lag) / (2 * M_PI * lag_hops * d_hop) };
        d_best_score = score;
        d_best_hop = d_hops;
    }
    return d_hops - d_best_hop >= lag_hops ? std::exchange(d_best, {}) : std::nullopt;
}

} // namespace gr::gsfim::core
