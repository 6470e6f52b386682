// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/lag_sums.h"
#include "base/signal_math.h"
#include <gnuradio/gsfim/core/pattern_table.h>
#include <complex>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "reception/lag_sums.cc"
#include <hwy/foreach_target.h>

#include "base/antenna_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

void sum_lags_in_lanes(const_signal_view own,
                       const sample* lagged,
                       const sample* half_lagged,
                       lag_sums* sums)
{
    const int antennas = own.antennas();
#if HWY_TARGET == HWY_SCALAR
    for (int r = 0; r < antennas; ++r) {
        sums[r] = {};
        for (size_t i = r; i < own.values().size(); i += antennas) {
            sums[r].at_lag += std::conj(lagged[i]) * own.values()[i];
            sums[r].at_half_lag += std::conj(half_lagged[i]) * own.values()[i];
            sums[r].energy += std::norm(own.values()[i]);
        }
    }
#else
    const span<const float> x = floats_of(own);
    float totals[5 * 2 * pattern_table::max_positions];
    sum_by_antenna<5>(x.size(), 2 * antennas, totals, [=](auto load, vreal* parts) {
        const vreal straight = load(x.data());
        const vreal swapped = hn::Reverse2(real_tag, straight);
        const vreal far = load(reinterpret_cast<const float*>(lagged));
        const vreal near = load(reinterpret_cast<const float*>(half_lagged));
        parts[0] = hn::MulAdd(far, straight, parts[0]);
        parts[1] = hn::MulAdd(far, swapped, parts[1]);
        parts[2] = hn::MulAdd(near, straight, parts[2]);
        parts[3] = hn::MulAdd(near, swapped, parts[3]);
        parts[4] = hn::MulAdd(straight, straight, parts[4]);
    });
    for (int r = 0; r < antennas; ++r) {
        const auto pair = [&](int part, float sign) {
            const float* both = &totals[2 * (part * antennas + r)];
            return both[0] + sign * both[1];
        };
        sums[r] = { { pair(0, 1), pair(1, -1) },
                    { pair(2, 1), pair(3, -1) },
                    pair(4, 1) };
    }
#endif
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(sum_lags_in_lanes);

void sum_lags(const_signal_view newest,
              const sample* lagged,
              const sample* half_lagged,
              signal_view kept,
              lag_sums* sums)
{
    write_means(newest, kept);
    subtract_values(newest, kept, kept);
    HWY_DYNAMIC_DISPATCH(sum_lags_in_lanes)(kept, lagged, half_lagged, sums);
}

} // namespace gr::gsfim::core
#endif
