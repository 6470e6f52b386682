// SPDX-License-Identifier: GPL-3.0-or-later

// Parallel transport of each user's null space along the subcarriers.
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
          d_bases(sizes.tx, sizes.users * sizes.null_space()),
          d_below(sizes.tx, sizes.null_space()),
          d_turn(sizes.null_space(), sizes.null_space()),
          d_choice(sizes.null_space(), sizes.streams),
          d_turn_polar(d_turn.rows, d_turn.columns),
          d_choice_polar(d_choice.rows, d_choice.columns),
          d_turns({ lane_count, d_turn.rows, d_turn.columns }),
          d_choices({ lane_count, d_choice.rows, d_choice.columns }),
          d_last_bases({ d_users, d_below.rows, d_below.columns }),
          d_last_choices({ d_users, d_choice.rows, d_choice.columns })
    {
    }

    //! Where follow() expects each user's B, for the next lane_count subcarriers.
    lane_matrix bases() const { return d_bases; }

    //! Writes B·R. \p is_first starts afresh, with the first columns of the first B.
    void follow(bool is_first, lane_matrix weights)
    {
        for (int user = 0; user < d_users; ++user) {
            const lane_matrix basis =
                d_bases.some_columns(user * d_below.columns, d_below.columns);
            if (is_first) {
                d_choice.set_identity();
                keep_lane(0, basis, d_last_bases.matrix(user));
                keep_lane(0, d_choice, d_last_choices.matrix(user));
            }
            shift_up(basis, d_last_bases.matrix(user));
            set_overlaps(basis, d_below, d_turn);
            d_turn_polar.orthonormalise(d_turn);
            accumulate_turns(d_last_choices.matrix(user));
            set_product(basis,
                        d_choice,
                        weights.some_columns(user * d_choice.columns, d_choice.columns));
            keep_lane(lane_count - 1, basis, d_last_bases.matrix(user));
            keep_lane(lane_count - 1, d_choice, d_last_choices.matrix(user));
        }
    }

private:
    static void keep_lane(int lane, lane_matrix from, sample* to)
    {
        for (int i = 0; i < from.rows * from.columns; ++i) {
            to[i] = { lane_of(from.data[i].re, lane), lane_of(from.data[i].im, lane) };
        }
    }

    //! Gives each lane of d_below its lower neighbour's basis, and the first \p last.
    void shift_up(lane_matrix basis, const sample* last) const
    {
        const auto lower = hn::IndicesFromVec(
            real_tag, hn::Max(hn::Iota(int_tag, -1), hn::Zero(int_tag)));
        for (int i = 0; i < basis.rows * basis.columns; ++i) {
            d_below.data[i] = choose(hn::FirstN(real_tag, 1),
                                     splat(last[i]),
                                     { hn::TableLookupLanes(basis.data[i].re, lower),
                                       hn::TableLookupLanes(basis.data[i].im, lower) });
        }
    }

    //! The running product, which is the only serial part.
    void accumulate_turns(const sample* last)
    {
        const int size = d_turn.rows;
        store_lanes(d_turn.data, d_turns.view());
        for (int lane = 0; lane < lane_count; ++lane) {
            multiply({ d_turns.matrix(lane), size, size, size },
                     { lane == 0 ? last : d_choices.matrix(lane - 1), size_t(size) },
                     { d_choices.matrix(lane), size_t(size) },
                     d_choice.columns);
        }
        load_lanes(d_choices.view(), d_choice.data);
        d_choice_polar.orthonormalise(d_choice); // or rounding would add up over the band
    }

    int d_users;
    owned_lane_matrix d_bases;
    owned_lane_matrix d_below;
    owned_lane_matrix d_turn;   // T
    owned_lane_matrix d_choice; // R
    lane_polar d_turn_polar;
    lane_polar d_choice_polar;
    matrix_stack d_turns;
    matrix_stack d_choices;
    matrix_stack d_last_bases;
    matrix_stack d_last_choices;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
