// SPDX-License-Identifier: GPL-3.0-or-later

// Finds all users' null spaces by divide and conquer. Split the users in two: within the
// null space of one half, the other half is a smaller problem of the same kind.

#if defined(INCLUDED_GSFIM_SEPARATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_SEPARATION_INL_H
#undef INCLUDED_GSFIM_SEPARATION_INL_H
#else
#define INCLUDED_GSFIM_SEPARATION_INL_H
#endif

#include "lanes/householder-inl.h"
#include "precoding/method.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_separator
{
public:
    explicit lane_separator(const precoder_sizes& sizes)
        : d_rx(sizes.rx),
          // Each level of halving keeps one copy of its part of the channel.
          d_scratch(size_t(3) * sizes.tx * sizes.users * sizes.rx)
    {
    }

    //! Gives each user's columns of \p bases orthonormal vectors from its null space,
    //! which do not depend on its own channel.
    void find_bases(lane_matrix adjoint, lane_matrix bases) const
    {
        bases.clear();
        separate(adjoint, bases, d_scratch.data(), false, [](auto, lane_matrix own) {
            own.set_identity();
        });
    }

    //! Calls `choose(own_adjoint, own_weights)` for each user, in the coordinates of its
    //! null space. The weights start as zeros.
    template <typename Choose>
    void choose_weights(lane_matrix adjoint, lane_matrix weights, Choose choose) const
    {
        weights.clear();
        separate(adjoint, weights, d_scratch.data(), true, choose);
    }

private:
    template <typename Choose>
    void separate(lane_matrix adjoint,
                  lane_matrix weights,
                  vcomplex* scratch,
                  bool needs_own_channel,
                  const Choose& choose) const
    {
        const int users = adjoint.columns / d_rx;
        if (users == 1) {
            choose(adjoint, weights);
            return;
        }
        const int width = weights.columns / users;
        const int first[] = { 0, users / 2 };
        const int count[] = { users / 2, users - users / 2 };
        for (const int half : { 0, 1 }) {
            const lane_matrix copy{
                scratch, adjoint.rows, adjoint.columns, adjoint.rows
            };
            copy.assign(adjoint);
            const lane_matrix served =
                copy.some_columns(first[half] * d_rx, count[half] * d_rx);
            const lane_matrix spared =
                copy.some_columns(first[1 - half] * d_rx, count[1 - half] * d_rx);
            const lane_matrix own =
                weights.some_columns(first[half] * width, count[half] * width);

            const householder_q q(spared);
            if (count[half] > 1 || needs_own_channel) {
                q.apply_adjoint(served);
            }
            separate(served.rows_from(spared.columns),
                     own.rows_from(spared.columns),
                     copy.column(copy.columns),
                     needs_own_channel,
                     choose);
            q.apply(own);
        }
    }

    int d_rx;
    lane_array<vcomplex> d_scratch;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
