// SPDX-License-Identifier: GPL-3.0-or-later

// Expectation propagation (EP) with a subblock in each lane. ep_plain.cc has the
// formulas.
//
// Most subblocks are done after a few iterations. Those that are not wait in a pool until
// there are enough to fill the lanes again.

#include "detection/algorithm.h"
#include "detection/ep/tuning.h"
#include <algorithm>
#include <cmath>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/ep/ep.cc"
#include <hwy/foreach_target.h>

#include "detection/ep/soft_output-inl.h"
#include "detection/lanes/detector-inl.h"
#include "lanes/lane_pool-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_ep : public lane_detector
{
public:
    lane_ep(const link_config& config,
            const detector_settings& settings,
            const ep_constants& constants)
        : lane_detector(config),
          d_max_iterations(float(*settings.iterations)),
          d_tuning(config, constants),
          d_rows(model().rows()),
          d_entries(model().entries()),
          d_groups(d_tuning.groups),
          d_posterior(book()),
          d_soft_output(model(), config, d_tuning),
          d_fresh(sizeof(progress) / sizeof(vreal) + d_groups +
                  2 * size_t(d_rows + 2 * d_entries)),
          d_unfinished(d_fresh.size() + model().channel_fields()),

          d_r(d_entries),
          d_precisions(d_groups > 1 ? d_entries : 1),
          d_variances(d_groups),
          d_filter(d_rows),
          d_candidate(d_entries),
          d_means(d_entries)
    {
    }

private:
    struct progress {
        vreal subblocks; //!< the bits of a vint
        vreal iterations;
        vreal best_residual;
        vreal doubt; //!< 1 until the stopping rule is met, then 0
    };

    //! A batch, in vectors that a pool can take.
    struct problem {
        span<vreal> own_fields;
        span<vreal> channel_fields;
        lane_channel channel;
        progress& state;
        vreal* prior_precision; //!< λ, for each group
        vcomplex* y;
        vcomplex* prior_mean; //!< γ/λ
        vcomplex* best;
        bool is_fresh; //!< then the prior mean is zero, and there is no best yet
    };

    struct group_variances {
        vreal observed;  //!< v
        vreal posterior; //!< w
    };

    problem problem_at(vreal* own, vreal* channel, bool is_fresh)
    {
        auto* state = reinterpret_cast<progress*>(own);
        auto* precisions = reinterpret_cast<vreal*>(state + 1);
        auto* y = reinterpret_cast<vcomplex*>(precisions + d_groups);
        return { { own, d_fresh.size() },
                 { channel, model().channel_fields() },
                 model().channel_at(channel),
                 *state,
                 precisions,
                 y,
                 y + d_rows,
                 y + d_rows + d_entries,
                 is_fresh };
    }

    problem pooled(vreal* fields)
    {
        return problem_at(fields, fields + d_fresh.size(), false);
    }

    void process(const lane_batch& batch, const detection_output& output) override
    {
        const problem fresh = problem_at(d_fresh.data(), batch.channel_fields, true);
        fresh.state = {
            hn::BitCast(real_tag, batch.subblocks), zero(), splat(INFINITY), one()
        };
        std::fill_n(
            fresh.prior_precision, d_groups, splat(float(1 / book().entry_power())));
        std::copy_n(batch.y, d_rows, fresh.y);

        // Empirical: it trades idle lanes against the cost of pooling subblocks.
        const size_t few = lane_count * 5 / 8;
        for (vreal* full = run(fresh, batch.filled, few, output); full != nullptr;) {
            full = run(pooled(full), hn::FirstN(real_tag, lane_count), few, output);
        }
    }

    void finish(const detection_output& output) override
    {
        vmask filled;
        if (vreal* rest = d_unfinished.drain(filled); any(filled)) {
            run(pooled(rest), filled, 0, output);
        }
        d_soft_output.finish(output.llrs);
    }

    //! Iterates until only \p few lanes are busy, and pools those. Returns what the pool
    //! does.
    vreal* run(problem p, vmask filled, size_t few, const detection_output& output)
    {
        vmask busy = filled;
        do {
            busy = iterate(p, busy);
            p.is_fresh = false;
        } while (hn::CountTrue(real_tag, busy) > few);

        deliver(p, hn::AndNot(busy, filled), output);
        return any(busy) ? d_unfinished.add(busy, { p.own_fields, p.channel_fields })
                         : nullptr;
    }

    //! Returns the lanes that need another iteration.
    vmask iterate(const problem& p, vmask busy)
    {
        observe(p);
        d_posterior.infer(d_r.data(), d_precisions);
        const vreal variance = take_moments(p);
        const vreal residual = judge_candidate(p, busy);
        p.state.iterations += one();
        const vreal excess = excess_of(p, residual);
        const vreal doubt = hn::MulAdd(
            splat(d_tuning.excess_weight),
            excess,
            log2(hn::Max(variance / splat(d_tuning.sure_variance), splat(1e-6F))));
        const vmask is_sure = hn::And(hn::And(residual <= p.state.best_residual,
                                              excess < splat(ep_tuning::max_excess)),
                                      doubt < zero());
        p.state.doubt = hn::IfThenZeroElse(hn::And(busy, is_sure), p.state.doubt);
        busy = hn::And(hn::AndNot(is_sure, busy),
                       p.state.iterations < splat(d_max_iterations));
        for (int group = 0; group < d_groups && any(busy); ++group) {
            update_prior(p, group);
        }
        return busy;
    }

    vreal excess_of(const problem& p, vreal residual) const
    {
        const vreal dimensions = splat(float(d_tuning.dimensions));
        return (residual / *p.channel.noise_power - dimensions) / hn::Sqrt(dimensions);
    }

    //! EP's cavity distribution: the LMMSE estimate under the prior, with the prior's own
    //! part taken out again, is r = s + CN(0, v).
    void observe(const problem& p)
    {
        for (int group = 0; group < d_groups; ++group) {
            design_filter(p, group);
        }
        const vcomplex* error =
            p.is_fresh ? p.y : model().error(p.channel, p.y, p.prior_mean);
        const vcomplex* correction = model().correlate(p.channel, error, d_filter.data());
        const vcomplex* prior = p.is_fresh ? model().zeros() : p.prior_mean;
        vcomplex* r = d_r.data();
        for (int j = 0, count = d_entries; j < count; ++j) {
            r[j] = prior[j] + correction[j];
        }
    }

    //! Sums the filter's gain and its complement separately, since subtracting one of
    //! them from 1 would lose precision.
    void design_filter(const problem& p, int group)
    {
        const int rows = d_rows / d_groups;
        const int entries = d_entries / d_groups;
        const vreal regulariser = p.prior_precision[group] * *p.channel.noise_power;
        const vreal* gains = p.channel.gains + group * rows;
        vreal* filter = &d_filter[group * rows];
        vreal learnt = splat(1e-9F);
        vreal unlearnt = splat(float(entries - rows));
        for (int k = 0; k < rows; ++k) {
            filter[k] = one() / (gains[k] + regulariser);
            learnt += filter[k] * gains[k];
            unlearnt += filter[k] * regulariser;
        }
        const vreal unbiasing = splat(float(entries)) / learnt;
        for (int k = 0; k < rows; ++k) {
            filter[k] *= unbiasing;
        }
        const vreal v = unlearnt / (learnt * p.prior_precision[group]);
        d_variances[group].observed = v;
        const size_t count = d_precisions.size() / d_groups;
        std::fill_n(&d_precisions[group * count], count, one() / v);
    }

    //! Returns the sum of the entries' variances.
    vreal take_moments(const problem& p)
    {
        const int subcarriers = book().subcarriers().positions() / d_groups;
        const vreal floor = hn::Min(hn::MulAdd(p.state.iterations,
                                               splat(d_tuning.floor_step),
                                               splat(d_tuning.first_floor)),
                                    splat(d_tuning.last_floor));
        vreal total = zero();
        for (int group = 0; group < d_groups; ++group) {
            const vreal v = d_variances[group].observed;
            auto sums = d_posterior.moments(
                group * subcarriers, subcarriers, floor * v, d_means.data());
            d_variances[group].posterior =
                hn::Min(sums.floored * splat(float(d_groups) / float(d_entries)),
                        splat(ep_tuning::ceiling) * v);
            total += sums.exact;
        }
        return total;
    }

    //! Keeps the posterior's likeliest codeword if it is the best yet. Returns its
    //! residual.
    vreal judge_candidate(const problem& p, vmask busy)
    {
        vcomplex* candidate = p.is_fresh ? p.best : d_candidate.data();
        d_posterior.decide(d_r.data(), candidate);
        const vreal residual = energy(model().error(p.channel, p.y, candidate), d_rows);
        const vmask better = hn::And(busy, residual < p.state.best_residual);
        if (!p.is_fresh && any(better)) {
            copy_lanes(better, candidate, p.best, d_entries);
        }
        p.state.best_residual = hn::IfThenElse(better, residual, p.state.best_residual);
        return residual;
    }

    void update_prior(const problem& p, int group)
    {
        const vreal kept = splat(1 - d_tuning.damping) * p.prior_precision[group];
        const vreal from_mean = splat(d_tuning.damping) / d_variances[group].posterior;
        const vreal from_r = splat(-d_tuning.damping) / d_variances[group].observed;
        p.prior_precision[group] = kept + from_mean + from_r;

        const vreal scale = one() / p.prior_precision[group];
        const vreal mean_share = scale * from_mean;
        const vreal r_share = scale * from_r;
        const vreal old_share = scale * kept;
        const vcomplex* means = d_means.data();
        const vcomplex* r = d_r.data();
        const vcomplex* old = p.is_fresh ? model().zeros() : p.prior_mean;
        vcomplex* prior = p.prior_mean;
        const int entries = d_entries / d_groups;
        for (int j = group * entries; j < (group + 1) * entries; ++j) {
            prior[j] = add_product(
                add_product(mean_share * means[j], r_share, r[j]), old_share, old[j]);
        }
    }

    void deliver(const problem& p, vmask done, const detection_output& output)
    {
        if (!any(done)) {
            return;
        }
        const vint subblocks = hn::BitCast(int_tag, p.state.subblocks);
        const vmask in_doubt = p.state.doubt > zero();
        writer().write(p.best, done, subblocks, output.bits);
        const vreal excess = excess_of(p, p.state.best_residual);
        if (!output.verdicts.empty()) {
            for (const int lane : active_in(lanes_in(hn::And(done, in_doubt)))) {
                const bool is_plausible = lane_of(excess, lane) < ep_tuning::max_excess;
                output.verdicts[lane_of(subblocks, lane)] =
                    is_plausible ? verdict::doubtful : verdict::implausible;
            }
        }
        if (!output.llrs.empty()) {
            d_soft_output.add(
                { p.channel, p.y, p.best, excess, subblocks }, done, output.llrs);
        }
    }

    float d_max_iterations;
    ep_tuning d_tuning;
    int d_rows;
    int d_entries;
    int d_groups;

    lane_posterior d_posterior;
    lane_soft_output d_soft_output;
    lane_array<vreal> d_fresh;
    lane_pool d_unfinished;

    lane_array<vcomplex> d_r;
    lane_array<vreal> d_precisions;
    lane_array<group_variances> d_variances;
    lane_array<vreal> d_filter;
    lane_array<vcomplex> d_candidate;
    lane_array<vcomplex> d_means;
};

algorithm_ptr make_lane_ep(const link_config& config,
                           const detector_settings& settings,
                           const ep_constants& constants)
{
    return std::make_unique<lane_ep>(config, settings, constants);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace gr::gsfim::core {

HWY_EXPORT(make_lane_ep);

algorithm_ptr make_tuned_ep(const link_config& config,
                            const detector_settings& settings,
                            const ep_constants& constants)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_ep)(config, settings, constants);
}

algorithm_ptr make_ep(const link_config& config, const detector_settings& settings)
{
    return make_tuned_ep(config, settings, {});
}

} // namespace gr::gsfim::core
#endif
