// SPDX-License-Identifier: GPL-3.0-or-later

// Ordered block MMSE (OB-MMSE) detection, the paper's Algorithm 1, with a subblock in
// each lane.
//
// Lanes cannot each follow their own order, and need not. The algorithm returns the
// heaviest support under the threshold, or else the one with the least residual, and any
// order finds those. This one is depth first, so supports share most of a Cholesky
// factor.

#include "detection/algorithm.h"
#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/obmmse/obmmse.cc"
#include <hwy/foreach_target.h>

#include "detection/lanes/detector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_obmmse : public lane_detector
{
public:
    lane_obmmse(const link_config& config, const detector_settings& settings)
        : lane_detector(config),
          d_factor(
              float(settings.threshold * config.subblock_size() * config.rx_antennas())),
          d_entries(book().entries()),
          d_active(book().active_entries()),
          d_streams(config.virtual_antennas()),
          d_subcarriers(book().subcarriers()),
          d_antennas(book().antennas()),
          d_gram(size_t(d_entries) * d_entries),
          d_matched(d_entries),
          d_weights(d_entries),
          d_factor_rows(size_t(d_active) * d_active),
          d_path(d_active + 1),
          d_chosen(d_active),
          d_symbols(d_active),
          d_best(d_entries)
    {
    }

private:
    //! After some entries of a support. LLᴴ is their Gram matrix plus N0·I.
    struct step {
        vreal weight; //!< the sum of their |z|²
        vreal unexplained; //!< |y|² − |L⁻¹b|², a lower bound on a full support's residual
        vreal diagonal;     //!< of L, for the last entry
        vreal per_diagonal; //!< its inverse
        vcomplex whitened;  //!< of L⁻¹b
    };

    void process(const lane_batch& batch, const detection_output& output) override
    {
        if (batch.has_new_channel) {
            form_gram(batch.channel);
        }
        std::copy_n(
            model().correlate(batch.channel, batch.y), d_entries, d_matched.data());
        for (int j = 0; j < d_entries; ++j) {
            const vreal gain =
                hn::Max(d_gram[j * d_entries + j].re, splat(min_noise_power));
            d_weights[j] = norm((one() / gain) * d_matched[j]);
        }
        d_path[0].unexplained = batch.unexplained + energy(batch.y, model().rows());
        d_noise_power = *batch.channel.noise_power;
        d_threshold = d_factor > 0 ? splat(d_factor) * d_noise_power : splat(-INFINITY);
        d_bar = splat(INFINITY);
        d_best_weight = splat(-1.0F);
        d_is_first = true;
        visit_subcarriers(d_subcarriers.root(), 0);
        writer().write(d_best.data(), batch.filled, batch.subblocks, output.bits);
    }

    //! Column by column, as BᴴB times each unit vector.
    void form_gram(lane_channel channel)
    {
        for (int j = 0; j < d_entries; ++j) {
            d_best.clear();
            d_best[j].re = splat(-1.0F);
            std::copy_n(
                model().correlate(channel,
                                  model().error(channel, model().zeros(), d_best.data())),
                d_entries,
                &d_gram[j * d_entries]);
        }
    }

    void visit_subcarriers(int at, int depth)
    {
        for (; at != pattern_graph::none; at = d_subcarriers.nodes()[at].skip) {
            visit_antennas(d_subcarriers.nodes()[at], d_antennas.root(), depth);
        }
    }

    void visit_antennas(const pattern_node& subcarrier, int at, int depth)
    {
        for (; at != pattern_graph::none; at = d_antennas.nodes()[at].skip) {
            const pattern_node& node = d_antennas.nodes()[at];
            extend(depth, subcarrier.position * d_streams + node.position);
            if (node.take != pattern_graph::end) {
                visit_antennas(subcarrier, node.take, depth + 1);
            } else if (subcarrier.take != pattern_graph::end) {
                visit_subcarriers(subcarrier.take, depth + 1);
            } else {
                judge();
            }
        }
    }

    //! Adds a row to L. It is kept conjugated.
    HWY_INLINE void extend(int depth, int entry)
    {
        const vcomplex* column = &d_gram[entry * d_entries];
        const int* chosen = d_chosen.data();
        step* path = d_path.data();
        vcomplex* row = &d_factor_rows[depth * d_active];
        vreal pivot = column[entry].re;
        vcomplex rest = d_matched[entry];
        for (int i = 0; i < depth; ++i) {
            const vcomplex* earlier = &d_factor_rows[i * d_active];
            vcomplex sum = column[chosen[i]];
            for (int m = 0; m < i; ++m) {
                sum = subtract_conj_product(sum, earlier[m], row[m]);
            }
            row[i] = sum = path[i + 1].per_diagonal * sum;
            pivot -= norm(sum);
            rest = subtract_conj_product(rest, sum, path[i + 1].whitened);
        }
        step& next = path[depth + 1];
        next.diagonal = hn::Sqrt(hn::Max(pivot, zero()) + d_noise_power);
        next.per_diagonal = one() / next.diagonal;
        next.whitened = next.per_diagonal * rest;
        next.unexplained = path[depth].unexplained - norm(next.whitened);
        next.weight = path[depth].weight + d_weights[entry];
        d_chosen[depth] = entry;
    }

    //! Steps 7, 8 and 15, for a complete support.
    void judge()
    {
        const step& last = d_path[d_active];
        const vreal slack =
            d_noise_power * splat(float(d_active) * book().symbols().peak_energy());
        const vmask heavier = last.weight > d_best_weight;
        if (!d_is_first && !any(hn::And(heavier, last.unexplained - slack < d_bar))) {
            return;
        }
        const vreal residual = slice_and_measure();
        const vmask better = d_is_first ? hn::FirstN(real_tag, lane_count)
                                        : hn::And(heavier, residual < d_bar);
        d_is_first = false;
        if (!any(better)) {
            return;
        }
        d_best_weight = hn::IfThenElse(
            hn::And(better, residual < d_threshold), last.weight, d_best_weight);
        d_bar = hn::IfThenElse(better, hn::Max(residual, d_threshold), d_bar);
        for (int j = 0; j < d_entries; ++j) {
            d_best[j] = keep_if(hn::Not(better), d_best[j]);
        }
        for (int i = 0; i < d_active; ++i) {
            d_best[d_chosen[i]] =
                choose(better, d_symbols[i].sliced, d_best[d_chosen[i]]);
        }
    }

    //! |y − H̆s|² = |y|² − |L⁻¹b|² + |L⁻¹b − Lᴴs|² − N0·|s|²
    HWY_INLINE vreal slice_and_measure()
    {
        lane_slicer slice(book().symbols());
        const int active = d_active;
        symbol* symbols = d_symbols.data();
        vreal residual = d_path[active].unexplained;
        for (int i = active - 1; i >= 0; --i) {
            const step& own = d_path[i + 1];
            vcomplex estimate = own.whitened;
            vcomplex error = own.whitened;
            for (int m = active - 1; m > i; --m) {
                vcomplex factor = d_factor_rows[m * active + i];
                estimate = subtract_product(estimate, factor, symbols[m].estimate);
                error = subtract_product(error, factor, symbols[m].sliced);
            }
            estimate = own.per_diagonal * estimate;
            vcomplex sliced = slice(estimate);
            symbols[i] = { estimate, sliced };
            residual += hn::NegMulAdd(
                d_noise_power, norm(sliced), norm(error - own.diagonal * sliced));
        }
        return residual;
    }

    struct symbol {
        vcomplex estimate;
        vcomplex sliced;
    };

    vreal d_noise_power = zero();
    vreal d_threshold = zero();
    vreal d_bar = zero();         // the residual to get under
    vreal d_best_weight = zero(); // among supports under the threshold; negative if none
    bool d_is_first = true;

    float d_factor;
    int d_entries;
    int d_active;
    int d_streams;
    pattern_graph d_subcarriers;
    pattern_graph d_antennas;
    lane_array<vcomplex> d_gram;
    lane_array<vcomplex> d_matched;
    lane_array<vreal> d_weights;
    lane_array<vcomplex> d_factor_rows;
    lane_array<step> d_path;
    std::vector<int> d_chosen;
    lane_array<symbol> d_symbols;
    lane_array<vcomplex> d_best;
};

algorithm_ptr make_lane_obmmse(const link_config& config,
                               const detector_settings& settings)
{
    return std::make_unique<lane_obmmse>(config, settings);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace gr::gsfim::core {

HWY_EXPORT(make_lane_obmmse);

algorithm_ptr make_obmmse(const link_config& config, const detector_settings& settings)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_obmmse)(config, settings);
}

} // namespace gr::gsfim::core
#endif
