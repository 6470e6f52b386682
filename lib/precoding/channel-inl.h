// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_PRECODING_CHANNEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_PRECODING_CHANNEL_INL_H
#undef INCLUDED_GSFIM_PRECODING_CHANNEL_INL_H
#else
#define INCLUDED_GSFIM_PRECODING_CHANNEL_INL_H
#endif

#include "lanes/householder-inl.h"
#include "precoding/method.h"
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! The channels of up to lane_count subcarriers.
class lane_channel_loader
{
public:
    explicit lane_channel_loader(const precoder_sizes& sizes)
        : d_loaded(sizes.users * sizes.rx, sizes.tx), d_adjoint(sizes.tx, d_loaded.rows)
    {
    }

    //! Hᴴ, with a column for each receive antenna.
    lane_matrix load_adjoint(const_signal_view channel) const
    {
        load_lanes(channel, d_loaded.data);
        for (int rx = 0; rx < d_adjoint.columns; ++rx) {
            for (int tx = 0; tx < d_adjoint.rows; ++tx) {
                d_adjoint.column(rx)[tx] = conj(d_loaded.column(tx)[rx]);
            }
        }
        return d_adjoint;
    }

private:
    owned_lane_matrix d_loaded;
    owned_lane_matrix d_adjoint;
};

//! Gives each run of \p together columns unit mean power. There must be no gaps.
inline void normalise_columns(lane_matrix matrix, int together)
{
    for (int first = 0; first < matrix.columns; first += together) {
        normalise(matrix.column(first), together * matrix.rows);
    }
}

//! Notes the users whose equivalent channel HF lacks full rank on some subcarrier.
class lane_rank_check
{
public:
    explicit lane_rank_check(const precoder_sizes& sizes)
        : d_sizes(sizes),
          d_tall(std::max(sizes.rx, sizes.streams), std::min(sizes.rx, sizes.streams)),
          d_is_deficient(sizes.users)
    {
    }

    //! The entries of \p adjoint have unit mean power.
    void check(lane_matrix adjoint, lane_matrix weights)
    {
        // 100 dB under a receive antenna's gain. Rounding leaves less than that, and
        // Rayleigh fading goes as deep on one subcarrier in 10^8 or fewer.
        const vreal least = splat(1e-5F * std::sqrt(float(d_sizes.tx)));
        for (int user = 0; user < d_sizes.users; ++user) {
            lane_matrix left = adjoint.some_columns(user * d_sizes.rx, d_sizes.rx);
            lane_matrix right =
                weights.some_columns(user * d_sizes.streams, d_sizes.streams);
            if (left.columns < right.columns) {
                std::swap(left, right);
            }
            set_overlaps(left, right, d_tall);
            if (any(householder_q(d_tall).least_pivot() < least)) {
                d_is_deficient[user] = true;
            }
        }
    }

    //! Those noted since the last call, in ascending order.
    std::vector<int> take_users()
    {
        std::vector<int> users;
        for (int user = 0; user < d_sizes.users; ++user) {
            if (d_is_deficient[user]) {
                users.push_back(user);
            }
        }
        d_is_deficient.assign(d_sizes.users, false);
        return users;
    }

private:
    precoder_sizes d_sizes;
    owned_lane_matrix d_tall; // HF, or its adjoint
    std::vector<bool> d_is_deficient;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
