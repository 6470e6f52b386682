// SPDX-License-Identifier: GPL-3.0-or-later

// Finds the U and W of model-inl.h, by one-sided Jacobi rotations of the rows of [Ĥ | I].

#if defined(INCLUDED_GSFIM_REDUCTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_REDUCTION_INL_H
#undef INCLUDED_GSFIM_REDUCTION_INL_H
#else
#define INCLUDED_GSFIM_REDUCTION_INL_H
#endif

#include "detection/algorithm.h"
#include "detection/lanes/model-inl.h"
#include "lanes/householder-inl.h"
#include "lanes/jacobi-inl.h"
#include "lanes/lane_math-inl.h"
#include <algorithm>
#include <cfloat>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_reduction
{
public:
    explicit lane_reduction(const link_config& config)
        : d_size(config.subblock_size()),
          d_rx(config.rx_antennas()),
          d_streams(config.virtual_antennas()),
          d_rank(std::min(d_rx, d_streams)),
          d_loaded(size_t(d_size) * d_rx * d_streams),
          d_augmented(size_t(d_rx) * (d_streams + d_rx)),
          d_jacobi(d_size, d_rank)
    {
    }

    //! The values of Uᴴ: `[subcarrier][row][receive antenna]`.
    size_t front_size() const { return size_t(d_size) * d_rx * d_rx; }

    //! Takes a subblock's channel in each lane. Returns the factor that gave it unit
    //! power.
    vreal reduce(const_signal_view subblocks,
                 float noise_power,
                 lane_channel channel,
                 vcomplex* front)
    {
        load_lanes(subblocks, d_loaded.data());
        const vreal scale = normalise(d_loaded.data(), int(d_loaded.size()));
        *channel.noise_power =
            clamp(splat(std::min(noise_power, FLT_MAX)) * scale * scale,
                  min_noise_power,
                  max_noise_power);

        for (int f = 0; f < d_size; ++f) {
            begin(f, channel.rows + f * d_rank * d_streams, front + f * d_rx * d_rx);
        }
        d_jacobi.orthogonalise(
            { channel.rows, d_rank, d_streams }, { front, d_rx, d_rx }, channel.gains);
        return scale;
    }

private:
    //! Where there are more rows than columns, a QR factorisation empties the rest.
    void begin(int f, vcomplex* rows, vcomplex* front)
    {
        const lane_matrix matrix{
            &d_loaded[f * d_rx * d_streams], d_rx, d_streams, d_rx
        };
        const lane_matrix both{ d_augmented.data(), d_rx, d_streams + d_rx, d_rx };
        both.some_columns(0, d_streams).assign(matrix);
        both.some_columns(d_streams, d_rx).set_identity();
        if (d_rx > d_streams) {
            householder_q(matrix).apply_adjoint(both);
        }
        for (int k = 0; k < d_rx; ++k) {
            for (int a = 0; k < d_rank && a < d_streams; ++a) {
                rows[k * d_streams + a] = both.column(a)[k];
            }
            for (int r = 0; r < d_rx; ++r) {
                front[k * d_rx + r] = both.column(d_streams + r)[k];
            }
        }
    }

    int d_size;
    int d_rx;
    int d_streams;
    int d_rank;
    lane_array<vcomplex> d_loaded;
    lane_array<vcomplex> d_augmented;
    lane_jacobi d_jacobi;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
