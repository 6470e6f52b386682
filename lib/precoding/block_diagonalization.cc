// SPDX-License-Identifier: GPL-3.0-or-later

// Block diagonalization (`bd`) and `matched`, which leave no multi-user interference,
// with a subcarrier in each SIMD lane.

#include "precoding/matched_mixing.h"
#include "precoding/method.h"
#include <functional>
#include <memory>
#include <optional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "precoding/block_diagonalization.cc"
#include <hwy/foreach_target.h>

#include "precoding/channel-inl.h"
#include "precoding/matched-inl.h"
#include "precoding/projection-inl.h"
#include "precoding/separation-inl.h"
#include "precoding/transport-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_bd : public precoder_method
{
public:
    lane_bd(const precoder_sizes& sizes, bool power_min, null_basis basis)
        : d_minimises(power_min && sizes.null_space() > sizes.rx),
          d_channel(sizes),
          d_separator(sizes),
          d_ranks(sizes),
          d_weights(sizes.tx, sizes.users * sizes.streams)
    {
        if (basis == null_basis::any || sizes.users == 1) {
            return;
        }
        if (sizes.null_space() > sizes.streams) {
            d_projector.emplace(sizes);
        } else {
            d_transport.emplace(sizes);
        }
    }

    void design(const matrix_stack& channel, float, precoding& result) override
    {
        if (d_projector) {
            d_projector->follow(channel, result.weights);
        }
        for (int first = 0; first < channel.subcarriers(); first += lane_count) {
            const lane_matrix adjoint =
                d_channel.load_adjoint(lane_group(channel.view(), first));
            normalise_columns(adjoint, 1); // which does not change the null spaces
            if (d_projector) {
                load_lanes(lane_group(result.weights.view(), first), d_weights.data);
            } else {
                d_separator.find_bases(adjoint, d_weights);
            }
            if (d_transport) {
                d_transport->follow(first == 0, d_weights);
            }
            d_ranks.check(adjoint, d_weights);
            if (d_minimises) {
                minimise_power(adjoint);
            }
            store_lanes(d_weights.data, lane_group(result.weights.view(), first));
        }
        result.deficient_users = d_ranks.take_users();
    }

private:
    //! H⁺H projects on the row space of H, which the first columns of Q span.
    void minimise_power(lane_matrix adjoint) const
    {
        const householder_q q(adjoint);
        q.apply_adjoint(d_weights);
        d_weights.rows_from(adjoint.columns).clear();
        q.apply(d_weights);
    }

    bool d_minimises;
    lane_channel_loader d_channel;
    lane_separator d_separator;
    std::optional<lane_projector> d_projector; // a continuous basis takes one of these
    std::optional<lane_transport> d_transport;
    lane_rank_check d_ranks;
    owned_lane_matrix d_weights;
};

class lane_matched : public precoder_method
{
public:
    lane_matched(const precoder_sizes& sizes, const codebook& book)
        : d_rx(sizes.rx),
          d_channel(sizes),
          d_separator(sizes),
          d_matcher(sizes.tx, matched_mixing(book, sizes.rx)),
          d_ranks(sizes),
          d_weights(sizes.tx, sizes.users * sizes.streams)
    {
    }

    void design(const matrix_stack& channel, float, precoding& result) override
    {
        for (int first = 0; first < channel.subcarriers(); first += lane_count) {
            const lane_matrix adjoint =
                d_channel.load_adjoint(lane_group(channel.view(), first));
            // The weights do not depend on a user's gain.
            normalise_columns(adjoint, d_rx);
            d_separator.choose_weights(adjoint, d_weights, std::ref(d_matcher));
            d_ranks.check(adjoint, d_weights);
            store_lanes(d_weights.data, lane_group(result.weights.view(), first));
        }
        result.deficient_users = d_ranks.take_users();
    }

private:
    int d_rx;
    lane_channel_loader d_channel;
    lane_separator d_separator;
    lane_matcher d_matcher;
    lane_rank_check d_ranks;
    owned_lane_matrix d_weights;
};

method_ptr make_lane_bd(const precoder_sizes& sizes, bool power_min, null_basis basis)
{
    return std::make_unique<lane_bd>(sizes, power_min, basis);
}

method_ptr make_lane_matched(const link_config& config)
{
    return std::make_unique<lane_matched>(precoder_sizes(config), config.codebook());
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(make_lane_bd);
HWY_EXPORT(make_lane_matched);

method_ptr make_bd(const precoder_sizes& sizes, bool power_min, null_basis basis)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_bd)(sizes, power_min, basis);
}

method_ptr make_matched(const link_config& config, const bd_maker& /*bd*/)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_matched)(config);
}

} // namespace gr::gsfim::core
#endif
