// SPDX-License-Identifier: GPL-3.0-or-later

// Steps 5 and 15 of Algorithm 3. Their matrices are the same in every iteration, so the
// two products of model-inl.h are multiplied out once.

#if defined(INCLUDED_GSFIM_LINEAR_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_LINEAR_STEPS_INL_H
#undef INCLUDED_GSFIM_LINEAR_STEPS_INL_H
#else
#define INCLUDED_GSFIM_LINEAR_STEPS_INL_H
#endif

#include "detection/admm/hermitian-inl.h"
#include "detection/lanes/detector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_linear_steps
{
public:
    lane_linear_steps(lane_model& model, const link_config& config, float rho)
        : d_model(model),
          d_rho(rho),
          d_filter(model.rows()),
          d_phi(config.subblock_size(), config.virtual_antennas()),
          d_gram(config.subblock_size(), config.virtual_antennas()),
          d_offset(model.entries()),
          d_matched(model.entries()),
          d_scratch(model.entries())
    {
    }

    void prepare(const lane_batch& batch)
    {
        const lane_blocks w = d_model.blocks(batch.channel);
        d_model.design_filter(batch.channel, splat(d_rho), d_filter.data());
        correlate_blocks(w, d_filter.data(), batch.y, d_offset.data());
        correlate_blocks(w, d_model.no_filter(), batch.y, d_matched.data());
        if (batch.has_new_channel) {
            for (int k = 0; k < d_model.rows(); ++k) {
                d_filter[k] = hn::Neg(d_filter[k]);
            }
            d_phi.assign(w, d_filter.data(), 1);
            d_gram.assign(w, d_model.no_filter(), 0);
        }
    }

    //! s = Φ·(H̆ᴴy + ρ·target), which is valid until the model is used again.
    const vcomplex* solve(const vcomplex* target)
    {
        d_phi.multiply_add(d_offset.data(), d_model.spread(target), d_scratch.data());
        return d_model.gather(d_scratch.data());
    }

    //! H̆ᴴy and H̆ᴴH̆s, which are valid likewise.
    const vcomplex* matched() { return d_model.gather(d_matched.data()); }
    const vcomplex* gram_times(const vcomplex* s)
    {
        d_gram.multiply_add(d_model.zeros(), d_model.spread(s), d_scratch.data());
        return d_model.gather(d_scratch.data());
    }

    //! f(s) − |y|²
    vreal residual(const vcomplex* s)
    {
        return d_gram.quadratic(d_matched.data(), d_model.spread(s));
    }

    //! (H̆ᴴH̆ + regulariser·I)⁻¹H̆ᴴy
    const vcomplex* estimate(const lane_batch& batch, vreal regulariser)
    {
        d_model.design_filter(batch.channel, regulariser, d_filter.data());
        return d_model.correlate(batch.channel, batch.y, d_filter.data());
    }

private:
    lane_model& d_model;
    float d_rho;
    lane_array<vreal> d_filter;
    hermitian_blocks d_phi; // ρΦ, between the rotations
    hermitian_blocks d_gram;
    lane_array<vcomplex> d_offset;
    lane_array<vcomplex> d_matched;
    lane_array<vcomplex> d_scratch;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
