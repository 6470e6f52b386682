// SPDX-License-Identifier: GPL-3.0-or-later

// The observation that LLRs come from.
//
// EP's own cavity distribution varies too much between iterations to give reliable LLRs.
// This one is a last EP step from a narrow prior around the decided codeword, with a
// variance for each entry.

#if defined(INCLUDED_GSFIM_SOFT_OBSERVATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_SOFT_OBSERVATION_INL_H
#undef INCLUDED_GSFIM_SOFT_OBSERVATION_INL_H
#else
#define INCLUDED_GSFIM_SOFT_OBSERVATION_INL_H
#endif

#include "detection/lanes/model-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_soft_observer
{
public:
    lane_soft_observer(lane_model& model, const link_config& config, float regulariser)
        : d_model(model),
          d_regulariser(regulariser),
          d_is_rotated(config.is_rotated()),
          d_filter(model.rows()),
          d_responses(model.entries())
    {
    }

    //! Writes r and 1/v for each entry. \p caution is as in tuning.h.
    void observe(lane_channel channel,
                 const vcomplex* y,
                 const vcomplex* codeword,
                 vreal caution,
                 vcomplex* r,
                 vreal* precisions)
    {
        d_model.design_filter(channel, splat(d_regulariser), d_filter.data());
        measure_responses(channel);
        const vcomplex* correction = d_model.correlate(
            channel, d_model.error(channel, y, codeword), d_filter.data());
        const vreal prior_precision = splat(d_regulariser) / *channel.noise_power;
        for (int j = 0; j < d_model.entries(); ++j) {
            const vreal own = hn::Max(d_responses[j].own, splat(1e-9F));
            const vreal crosstalk =
                one() - own * own / hn::Max(d_responses[j].energy, own * own);
            r[j] = add_product(codeword[j], one() / own, correction[j]);
            precisions[j] = prior_precision * own /
                            ((one() - own) * hn::MulAdd(caution, crosstalk, one()));
        }
    }

private:
    //! Of a row of Bᴴ·diag(filter)·B: its diagonal entry, and its energy.
    struct response {
        vreal own;
        vreal energy;
    };

    void measure_responses(lane_channel channel)
    {
        const lane_blocks w = d_model.blocks(channel);
        const int rows = d_is_rotated ? d_model.rows() : w.rows; // that an entry reaches
        const vreal share = splat(d_is_rotated ? 1 / float(w.count) : 1.0F);
        int j = 0;
        for (int first = 0; first < d_model.rows(); first += rows) {
            for (int a = 0; a < w.columns; ++a, ++j) {
                response sum{ zero(), zero() };
                for (int k = first; k < first + rows; ++k) {
                    const vreal part = d_filter[k] * norm(w.data[k * w.columns + a]);
                    sum.own += part;
                    sum.energy =
                        hn::MulAdd(part, d_filter[k] * channel.gains[k], sum.energy);
                }
                d_responses[j] = { share * sum.own, share * sum.energy };
            }
        }
        for (; j < d_model.entries(); ++j) {
            d_responses[j] = { d_responses[j - w.columns].own,
                               d_responses[j - w.columns].energy };
        }
    }

    lane_model& d_model;
    float d_regulariser;
    bool d_is_rotated;
    lane_array<vreal> d_filter;
    lane_array<response> d_responses;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
