// SPDX-License-Identifier: GPL-3.0-or-later

// Keeps the precoder continuous over frequency, by parallel transport of a null space of
// exactly Ns dimensions along the subcarriers.
//
// Let B(k) be any orthonormal basis of it on subcarrier k. The one closest to B(k−1) is
// B(k)·T(k), with T(k) the polar factor of B(k)ᴴB(k−1). So the weights are B(k)·R(k),
// with R(k) = T(k)·R(k−1). They follow from the null spaces alone, and from B(0).

#if defined(INCLUDED_GSFIM_TRANSPORT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_TRANSPORT_INL_H
#undef INCLUDED_GSFIM_TRANSPORT_INL_H
#else
#define INCLUDED_GSFIM_TRANSPORT_INL_H
#endif

#include "lanes/multiply.h"
#include "lanes/polar-inl.h"
#include "precoding/method.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_transport
{
public:
    explicit lane_transport(const precoder_sizes& sizes)
        : d_users(sizes.users),
          d_basis(sizes.tx, sizes.streams),
          d_below(sizes.tx, sizes.streams),
          d_turn(sizes.streams, sizes.streams),
          d_polar(sizes.streams, sizes.streams),
          d_turns({ lane_count, sizes.streams, sizes.streams }),
          d_products(d_turns.shape()),
          d_last_bases({ d_users, sizes.tx, sizes.streams }),
          d_last_products({ d_users, sizes.streams, sizes.streams })
    {
    }

    //! Replaces each user's B by B·R, on the next lane_count subcarriers. \p is_first
    //! starts afresh.
    void follow(bool is_first, lane_matrix weights)
    {
        for (int user = 0; user < d_users; ++user) {
            const lane_matrix own =
                weights.some_columns(user * d_basis.columns, d_basis.columns);
            d_basis.assign(own);
            if (is_first) {
                d_turn.set_identity();
                keep_lane(0, user);
            }
            shift_up(d_last_bases.matrix(user));
            set_overlaps(d_basis, d_below, d_turn);
            d_polar.orthonormalise(d_turn);
            accumulate_turns(d_last_products.matrix(user));
            set_product(d_basis, d_turn, own);
            keep_lane(lane_count - 1, user);
        }
    }

private:
    static void copy_lane(int lane, lane_matrix from, sample* to)
    {
        for (int i = 0; i < from.rows * from.columns; ++i) {
            to[i] = { lane_of(from.data[i].re, lane), lane_of(from.data[i].im, lane) };
        }
    }

    //! Makes one lane's B and R those that the next subcarriers follow.
    void keep_lane(int lane, int user)
    {
        copy_lane(lane, d_basis, d_last_bases.matrix(user));
        copy_lane(lane, d_turn, d_last_products.matrix(user));
    }

    //! Gives each lane of d_below its lower neighbour's basis, and the first \p last.
    void shift_up(const sample* last) const
    {
        const auto lower = hn::IndicesFromVec(
            real_tag, hn::Max(hn::Iota(int_tag, -1), hn::Zero(int_tag)));
        for (int i = 0; i < d_basis.rows * d_basis.columns; ++i) {
            d_below.data[i] = choose(hn::FirstN(real_tag, 1),
                                     splat(last[i]),
                                     { hn::TableLookupLanes(d_basis.data[i].re, lower),
                                       hn::TableLookupLanes(d_basis.data[i].im, lower) });
        }
    }

    //! Replaces T by R, the running product, which is the only serial part.
    void accumulate_turns(const sample* last)
    {
        const int size = d_turn.rows;
        store_lanes(d_turn.data, d_turns.view());
        for (int lane = 0; lane < lane_count; ++lane) {
            multiply({ d_turns.matrix(lane), size, size, size },
                     { lane == 0 ? last : d_products.matrix(lane - 1), size_t(size) },
                     { d_products.matrix(lane), size_t(size) },
                     size);
        }
        load_lanes(d_products.view(), d_turn.data);
        d_polar.orthonormalise(d_turn); // or rounding would add up over the band
    }

    int d_users;
    owned_lane_matrix d_basis;
    owned_lane_matrix d_below;
    owned_lane_matrix d_turn;
    lane_polar d_polar;
    matrix_stack d_turns;
    matrix_stack d_products;
    matrix_stack d_last_bases;
    matrix_stack d_last_products;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
