// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/preamble_search.h"
#include "framing/frame_layout.h"
#include "ofdm/signal_math.h"
#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace gr::gsfim::core {

preamble_search::preamble_search(const link_config& config)
    : d_hop(config.fft_size() / (2 * lag_hops)),
      d_recent((lag_hops + 1) * d_hop, config.rx_antennas()),
      d_sums(frame_layout::preamble_symbols * config.samples_per_symbol() / d_hop -
             lag_hops),
      // Noise passes this in about one window in 5000, and is then turned away.
      d_threshold(
          std::min(0.5, 2.5 / std::sqrt(d_sums.size() * d_hop * config.rx_antennas())))
{
}

void preamble_search::restart()
{
    write_zeros(d_recent);
    std::fill(std::begin(d_energies), std::end(d_energies), 0);
    std::fill(d_sums.begin(), d_sums.end(), sums{});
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
    write_means(samples, hop_before(0));
    subtract_values(samples, hop_before(0), hop_before(0));
    const span<const sample> newest = hop_before(0).values();
    const double energy = energy_of(newest);
    d_sums[d_hops % d_sums.size()] = {
        inner_product(hop_before(lag_hops).values(), newest),
        inner_product(hop_before(lag_hops / 2).values(), newest),
        energy,
        std::exchange(d_energies[d_hops % lag_hops], energy)
    };

    // Summed anew, since a running sum would keep the rounding of a strong signal.
    sums window{};
    for (const sums& part : d_sums) {
        window.at_lag += part.at_lag;
        window.at_half_lag += part.at_half_lag;
        window.energy += (part.energy + part.lagged_energy) / 2;
    }
    const double score =
        std::sqrt(std::norm(window.at_lag)) - std::sqrt(std::norm(window.at_half_lag));
    if (score > d_threshold * window.energy && (!d_best || score > d_best_score)) {
        d_best = { end - int64_t(d_sums.size() + lag_hops) * d_hop,
                   std::arg(window.at_lag) / (2 * M_PI * lag_hops * d_hop) };
        d_best_score = score;
        d_best_hop = d_hops;
    }
    return d_hops - d_best_hop >= lag_hops ? std::exchange(d_best, {}) : std::nullopt;
}

} // namespace gr::gsfim::core
