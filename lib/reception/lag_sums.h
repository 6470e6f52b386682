// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_LAG_SUMS_H
#define INCLUDED_GSFIM_RECEPTION_LAG_SUMS_H

#include <gnuradio/gsfim/core/views.h>

namespace gr::gsfim::core {

//! One antenna's autocorrelation over a stretch of samples x: Σ conj(x[i − lag])·x[i].
struct lag_sums {
    sample at_lag;
    sample at_half_lag;
    float energy;
};

//! Writes \p newest without its mean to \p kept, and that one's sums for each antenna.
void sum_lags(const_signal_view newest,
              const sample* lagged,
              const sample* half_lagged,
              signal_view kept,
              lag_sums* sums);

} // namespace gr::gsfim::core

#endif
