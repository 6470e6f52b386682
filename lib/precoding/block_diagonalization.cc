// SPDX-License-Identifier: GPL-3.0-or-later

// Users share most of their null-space work. Split them in two: within the null space of
// one half, the other half is a smaller problem of the same kind.

#include "precoding/block_diagonalization.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "precoding/block_diagonalization.cc"
#include <hwy/foreach_target.h>

#include "precoding/matched-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_diagonalizer
{
public:
    explicit lane_diagonalizer(const link_config& config)
        : d_users(config.users()),
          d_tx(config.tx_antennas()),
          d_rx(config.rx_antennas()),
          d_streams(config.virtual_antennas()),
          d_matcher(config.precoder() == "matched"
                        ? std::make_unique<lane_matcher>(config)
                        : nullptr),
          d_minimises(!d_matcher && config.power_min() && d_tx > d_users * d_rx),
          d_loaded(size_t(d_tx) * d_users * d_rx),
          d_adjoint(d_loaded.size()),
          d_weights(size_t(d_tx) * d_users * d_streams),
          d_scratch(3 * d_loaded.size()) // each level of halving keeps one copy
    {
    }

    //! Takes the matrices of up to lane_count subcarriers.
    void design(const_signal_view channel, signal_view weights)
    {
        const lane_matrix adjoint = load_adjoint(channel);
        const lane_matrix result{ d_weights.data(), d_tx, d_users * d_streams, d_tx };
        result.clear();
        separate(adjoint, result, d_scratch.data());
        if (d_minimises) {
            // H⁺H projects on the row space of H, which the first columns of Q span.
            const householder_q q(adjoint);
            q.apply_adjoint(result);
            result.rows_from(adjoint.columns).clear();
            q.apply(result);
        }
        store_lanes(d_weights.data(), weights);
    }

private:
    //! Hᴴ, with a column for each receive antenna. Scaling one leaves the null spaces
    //! be, and scaling all of a user's leaves its matched weights be.
    lane_matrix load_adjoint(const_signal_view channel)
    {
        const lane_matrix adjoint{ d_adjoint.data(), d_tx, d_users * d_rx, d_tx };
        load_lanes(channel, d_loaded.data());
        for (int rx = 0; rx < adjoint.columns; ++rx) {
            for (int tx = 0; tx < d_tx; ++tx) {
                adjoint.column(rx)[tx] = conj(d_loaded[tx * adjoint.columns + rx]);
            }
        }
        const int together = d_matcher ? d_rx : 1;
        for (int rx = 0; rx < adjoint.columns; rx += together) {
            normalise(adjoint.column(rx), together * d_tx);
        }
        return adjoint;
    }

    //! Writes over zeros the weights that keep the users in \p adjoint apart.
    void separate(lane_matrix adjoint, lane_matrix weights, vcomplex* scratch)
    {
        const int users = adjoint.columns / d_rx;
        if (users == 1 && d_matcher) {
            d_matcher->match(adjoint, weights);
            return;
        }
        if (users == 1) {
            for (int stream = 0; stream < d_streams; ++stream) {
                weights.column(stream)[stream] = { one(), zero() };
            }
            return;
        }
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
                weights.some_columns(first[half] * d_streams, count[half] * d_streams);

            const householder_q q(spared);
            if (count[half] > 1 || d_matcher) {
                q.apply_adjoint(served);
            }
            separate(served.rows_from(spared.columns),
                     own.rows_from(spared.columns),
                     copy.column(copy.columns));
            q.apply(own);
        }
    }

    int d_users;
    int d_tx;
    int d_rx;
    int d_streams;
    std::unique_ptr<lane_matcher> d_matcher; // null for `bd`
    bool d_minimises;
    lane_array<vcomplex> d_loaded;
    lane_array<vcomplex> d_adjoint;
    lane_array<vcomplex> d_weights;
    lane_array<vcomplex> d_scratch;
};

void diagonalize_in_lanes(const link_config& config,
                          const matrix_stack& channel,
                          matrix_stack& weights)
{
    lane_diagonalizer diagonalizer(config);
    for (int first = 0; first < channel.subcarriers(); first += lane_count) {
        diagonalizer.design(lane_group(channel.view(), first),
                            lane_group(weights.view(), first));
    }
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(diagonalize_in_lanes);

void block_diagonalize(const link_config& config,
                       const matrix_stack& channel,
                       matrix_stack& weights)
{
    HWY_DYNAMIC_DISPATCH(diagonalize_in_lanes)(config, channel, weights);
}

} // namespace gr::gsfim::core
#endif
