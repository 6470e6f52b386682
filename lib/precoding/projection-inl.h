// SPDX-License-Identifier: GPL-3.0-or-later

// Parallel transport in a null space of more than Ns dimensions: a subcarrier's weights
// are those of the one below, projected on its null space and made orthonormal.
//
// That is serial, so here each lane holds a user. Carrying a whole basis along, as
// lane_transport does, would cost the cube of the null space's size.

#if defined(INCLUDED_GSFIM_PROJECTION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_PROJECTION_INL_H
#undef INCLUDED_GSFIM_PROJECTION_INL_H
#else
#define INCLUDED_GSFIM_PROJECTION_INL_H
#endif

#include "lanes/polar-inl.h"
#include "precoding/channel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_projector
{
public:
    explicit lane_projector(const precoder_sizes& sizes)
        : d_sizes(sizes),
          d_others(sizes.tx, sizes.tx - sizes.null_space()),
          d_weights(sizes.tx, sizes.streams),
          d_polar(sizes.null_space(), sizes.streams)
    {
    }

    void follow(const matrix_stack& channel, matrix_stack& weights)
    {
        for (int first_user = 0; first_user < d_sizes.users; first_user += lane_count) {
            for (int k = 0; k < channel.subcarriers(); ++k) {
                load_others(channel, k, first_user);
                project(k == 0);
                const signal_view users(
                    weights.matrix(k), d_sizes.users, d_sizes.tx * d_sizes.streams);
                store_lanes(d_weights.data, lane_group(users, first_user));
            }
        }
    }

private:
    //! Gives each lane the adjoint of the channel without its own user's rows.
    void load_others(const matrix_stack& channel, int k, int first_user) const
    {
        const vreal own_row =
            splat(float(d_sizes.rx)) * hn::Iota(real_tag, float(first_user));
        for (int row = 0; row < d_others.columns; ++row) {
            const vmask is_above = splat(float(row)) < own_row;
            for (int tx = 0; tx < d_sizes.tx; ++tx) {
                d_others.column(row)[tx] =
                    conj(choose(is_above,
                                splat(channel(k, row, tx)),
                                splat(channel(k, row + d_sizes.rx, tx))));
            }
        }
        normalise_columns(d_others, 1);
    }

    void project(bool is_first)
    {
        const householder_q q(d_others);
        const lane_matrix unheard = d_weights.rows_from(d_others.columns);
        if (is_first) {
            unheard.set_identity();
        } else {
            q.apply_adjoint(d_weights);
            d_polar.orthonormalise(unheard);
        }
        d_weights.first_rows(d_others.columns).clear();
        q.apply(d_weights);
    }

    precoder_sizes d_sizes;
    owned_lane_matrix d_others;
    owned_lane_matrix d_weights;
    lane_polar d_polar;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
