// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_PREAMBLE_SEARCH_H
#define INCLUDED_GSFIM_RECEPTION_PREAMBLE_SEARCH_H

#include "reception/lag_sums.h"
#include <gnuradio/gsfim/link_config.h>
#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! Where a preamble may be.
struct preamble_guess {
    int64_t start; //!< to within a few hops
    double turns;  //!< the CFO in cycles per sample, modulo two subcarrier spacings
};

/*!
 * \brief Detects the preamble by Schmidl-Cox autocorrelation at a lag of half an FFT, and
 * estimates the fractional carrier frequency offset (CFO).
 *
 * The window advances in hops of an eighth of an FFT, at a few operations per sample, and
 * DC is removed from each hop. A continuous-wave interferer correlates at every lag, so
 * the correlation at a quarter of an FFT is subtracted to reject it. Each antenna is
 * scaled by its own power, so that a noisy one cannot drown the others.
 */
class preamble_search
{
public:
    explicit preamble_search(const link_config& config);

    int hop() const { return d_hop; }

    //! How far before the last hop's end a guess can start.
    int memory() const { return (d_window + 2 * lag_hops + 1) * d_hop; }

    //! Forgets the hops so far.
    void restart();

    //! Takes the hop of samples that ends before sample \p end.
    std::optional<preamble_guess> step(const_signal_view samples, int64_t end);

private:
    static constexpr int lag_hops = 4;

    signal_view hop_before(int hops);

    int d_hop;
    int d_window; // in hops
    uint64_t d_hops = 0;
    signal_buffer d_recent; // the last hops, in a ring
    std::vector<lag_sums>
        d_sums; // of each antenna, for the window's hops and those before it
    std::vector<lag_sums> d_totals;
    double d_threshold;

    std::optional<preamble_guess> d_best;
    double d_best_score = 0;
    uint64_t d_best_hop = 0;
};

} // namespace gr::gsfim::core

#endif
