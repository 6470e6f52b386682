// SPDX-License-Identifier: GPL-3.0-or-later

// Regularised block diagonalization, after Stankovic and Haardt.
//
// It softens the projector on the null space of the others' channels H̃ to
// M = α(H̃ᴴH̃ + αI)⁻¹, and sends to a user with the channel H along
// N(α) = MHᴴ(HMHᴴ)^(-1/2). Of the weights F of `bd`, the user hears only N(0)·N(0)ᴴF.
// That part becomes β·N(α)·N(0)ᴴF, with one β for the band that keeps the total power. So
// the weights tend to those of `bd` as the noise falls, and are continuous if those are.

#include "precoding/method.h"
#include "precoding/power.h"
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "precoding/regularization.cc"
#include <hwy/foreach_target.h>

#include "precoding/channel-inl.h"
#include "precoding/matched-inl.h"
#include "precoding/separation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_regularized : public precoder_method
{
public:
    lane_regularized(const link_config& config, method_ptr bd)
        : d_config(config),
          d_sizes(config),
          d_bd(std::move(bd)),
          d_channel(d_sizes),
          d_separator(d_sizes),
          d_matcher(d_sizes.tx, matrix_stack::identity({ 1, d_sizes.rx, d_sizes.rx })),
          d_roots(d_sizes.users),
          d_strict(d_sizes.tx, d_sizes.users * d_sizes.rx),
          d_relaxed(d_strict.rows, d_strict.columns),
          d_weights(d_sizes.tx, d_sizes.users * d_sizes.streams),
          d_part(d_weights.rows, d_weights.columns),
          d_shares(d_sizes.rx, d_sizes.streams),
          // Each level of halving keeps a padded copy of its channels and its directions.
          d_scratch(size_t(5) * (d_strict.rows + d_strict.columns) * d_strict.columns)
    {
    }

    void
    design(const matrix_stack& channel, float noise_power, precoding& result) override
    {
        d_bd->design(channel, 0, result);
        if (noise_power == 0) {
            return;
        }
        const auto root = float(std::sqrt(regulariser(d_config, noise_power)));
        reshape_scratch(d_removed, result.weights.shape());
        reshape_scratch(d_added, result.weights.shape());
        for (int first = 0; first < channel.subcarriers(); first += lane_count) {
            find_directions(lane_group(channel.view(), first), root);
            load_lanes(lane_group(result.weights.view(), first), d_weights.data);
            store_heard_part(d_strict, lane_group(d_removed.view(), first));
            store_heard_part(d_relaxed, lane_group(d_added.view(), first));
        }
        exchange_heard_parts(result);
    }

private:
    void exchange_heard_parts(precoding& result) const
    {
        const double budget = total_energy(result.weights);
        const double added = total_energy(d_added);
        if (added == 0) {
            return;
        }
        const auto beta = float(std::sqrt(total_energy(d_removed) / added));
        const span<sample> weights = result.weights.view().values();
        for (size_t i = 0; i < weights.size(); ++i) {
            weights[i] += beta * d_added.matrix(0)[i] - d_removed.matrix(0)[i];
        }
        // Where H lacks rank, rounding picks the null spaces, and β alone is not exact.
        scale_powers({ budget / total_energy(result.weights) }, result);
    }

    //! N(0) and N(α), where \p root is √α.
    void find_directions(const_signal_view channel, float root)
    {
        const lane_matrix adjoint = d_channel.load_adjoint(channel);
        for (int user = 0; user < d_sizes.users; ++user) {
            // √α follows each user's scale. Past the limit a user hears nothing anyway.
            const vreal scale =
                normalise(adjoint.column(user * d_sizes.rx), d_sizes.rx * d_sizes.tx);
            d_roots[user] = hn::IfThenElse(
                scale > zero(), hn::Min(scale * splat(root), splat(1e4F)), one());
        }
        d_separator.choose_weights(adjoint, d_strict, std::ref(d_matcher));
        d_relaxed.clear();
        soften(adjoint, d_roots.data(), d_relaxed, d_scratch.data());
    }

    //! As lane_separator, for the null space of [√α·I, H̃]. Without its first rows, an
    //! orthonormal basis of that is a square root of M.
    void soften(lane_matrix adjoint,
                const vreal* roots,
                lane_matrix directions,
                vcomplex* scratch)
    {
        const int rx = d_sizes.rx;
        const int users = adjoint.columns / rx;
        if (users == 1) {
            d_matcher(adjoint, directions);
            return;
        }
        const int first[] = { 0, users / 2 };
        const int count[] = { users / 2, users - users / 2 };
        for (const int half : { 0, 1 }) {
            const int padding = count[1 - half] * rx;
            const int rows = padding + adjoint.rows;
            const lane_matrix copy{ scratch, rows, adjoint.columns, rows };
            const lane_matrix own{
                copy.column(copy.columns), rows, count[half] * rx, rows
            };
            const lane_matrix served = copy.some_columns(first[half] * rx, own.columns);
            const lane_matrix spared = copy.some_columns(first[1 - half] * rx, padding);
            copy.clear();
            own.clear();
            copy.rows_from(padding).assign(adjoint);
            for (int c = 0; c < padding; ++c) {
                spared.column(c)[c].re = roots[first[1 - half] + c / rx];
            }

            const householder_q q(spared);
            q.apply_adjoint(served);
            soften(served.rows_from(padding),
                   roots + first[half],
                   own.rows_from(padding),
                   own.column(own.columns));
            q.apply(own);
            directions.some_columns(first[half] * rx, own.columns)
                .assign(own.rows_from(padding));
        }
    }

    //! Writes directions·N(0)ᴴF, for the F in d_weights.
    void store_heard_part(lane_matrix directions, signal_view to) const
    {
        const int rx = d_sizes.rx;
        const int streams = d_sizes.streams;
        for (int user = 0; user < d_sizes.users; ++user) {
            set_overlaps(d_strict.some_columns(user * rx, rx),
                         d_weights.some_columns(user * streams, streams),
                         d_shares);
            set_product(directions.some_columns(user * rx, rx),
                        d_shares,
                        d_part.some_columns(user * streams, streams));
        }
        store_lanes(d_part.data, to);
    }

    link_config d_config;
    precoder_sizes d_sizes;
    method_ptr d_bd;
    lane_channel_loader d_channel;
    lane_separator d_separator;
    lane_matcher d_matcher;
    lane_array<vreal> d_roots;
    owned_lane_matrix d_strict;  // N(0)
    owned_lane_matrix d_relaxed; // N(α)
    owned_lane_matrix d_weights;
    owned_lane_matrix d_part;
    owned_lane_matrix d_shares;
    lane_array<vcomplex> d_scratch;
    matrix_stack d_removed; // N(0)·N(0)ᴴF
    matrix_stack d_added;   // N(α)·N(0)ᴴF
};

method_ptr make_lane_regularized(const link_config& config, const bd_maker& bd)
{
    return std::make_unique<lane_regularized>(config, bd());
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(make_lane_regularized);

method_ptr make_regularized(const link_config& config, const bd_maker& bd)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_regularized)(config, bd);
}

} // namespace gr::gsfim::core
#endif
