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
#include "lanes/lane_math-inl.h"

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
          d_turns(d_size)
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
        constexpr int max_sweeps = 16;
        for (int sweeps = 0; sweeps < max_sweeps && sweep(channel, front); ++sweeps) {
        }
        measure(channel);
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
        both.clear();
        both.some_columns(0, d_streams).assign(matrix);
        for (int r = 0; r < d_rx; ++r) {
            both.column(d_streams + r)[r].re = one();
        }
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

    void measure(lane_channel channel) const
    {
        for (int k = 0; k < d_size * d_rank; ++k) {
            channel.gains[k] = energy(channel.rows + k * d_streams, d_streams);
        }
    }

    struct plane_rotation {
        vreal cosine;
        vcomplex sine;
    };

    //! Makes each pair of rows orthogonal in turn. False if all of them were.
    bool sweep(lane_channel channel, vcomplex* front) const
    {
        measure(channel);
        bool moved = false;
        for (int i = 0; i < d_rank; ++i) {
            for (int j = i + 1; j < d_rank; ++j) {
                // All subcarriers' square roots are under way before any is waited for.
                vmask needed = hn::FirstN(real_tag, 0);
                for (int f = 0; f < d_size; ++f) {
                    needed =
                        hn::Or(needed,
                               find_rotation(
                                   channel, f * d_rank + i, f * d_rank + j, d_turns[f]));
                }
                moved = moved || any(needed);
                for (int f = 0; any(needed) && f < d_size; ++f) {
                    rotate(d_turns[f],
                           channel.rows + f * d_rank * d_streams,
                           d_streams,
                           i,
                           j);
                    rotate(d_turns[f], front + f * d_rx * d_rx, d_rx, i, j);
                }
            }
        }
        return moved;
    }

    //! A lane whose rows are orthogonal enough gets exactly the identity, so that its
    //! result does not depend on how long the other lanes take.
    HWY_INLINE vmask find_rotation(lane_channel channel,
                                   int i,
                                   int j,
                                   plane_rotation& turn) const
    {
        const vcomplex* x = channel.rows + i * d_streams;
        const vcomplex* y = channel.rows + j * d_streams;
        vreal& x_gain = channel.gains[i];
        vreal& y_gain = channel.gains[j];
        vcomplex overlap = complex_zero();
        for (int a = 0; a < d_streams; ++a) {
            overlap = overlap + conj(y[a]) * x[a];
        }
        const vreal size = norm(overlap);
        const vmask needed =
            size > hn::MulAdd(x_gain * y_gain, splat(1e-6F), splat(1e-18F));
        const vreal half_gap = splat(0.5F) * (x_gain - y_gain);
        const vreal root = hn::Sqrt(hn::MulAdd(half_gap, half_gap, size));
        const vreal ratio =
            hn::IfThenElseZero(needed, one() / (half_gap + hn::CopySign(root, half_gap)));
        const vreal shift = ratio * size;
        turn.cosine = one() / hn::Sqrt(hn::MulAdd(shift, ratio, one()));
        turn.sine = (turn.cosine * ratio) * overlap;
        x_gain += shift;
        y_gain -= shift;
        return needed;
    }

    static HWY_INLINE void
    rotate(const plane_rotation& turn, vcomplex* matrix, int width, int i, int j)
    {
        const vreal cosine = turn.cosine;
        vcomplex sine = copy(turn.sine);
        vcomplex* x = matrix + i * width;
        vcomplex* y = matrix + j * width;
        for (int a = 0; a < width; ++a) {
            vcomplex old_x = held(x[a]);
            vcomplex old_y = held(y[a]);
            x[a] = add_product(cosine * old_x, sine, old_y);
            y[a] = subtract_conj_product(cosine * old_y, sine, old_x);
        }
    }

    int d_size;
    int d_rx;
    int d_streams;
    int d_rank;
    lane_array<vcomplex> d_loaded;
    lane_array<vcomplex> d_augmented;
    lane_array<plane_rotation> d_turns;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
