// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_EP_TUNING_H
#define INCLUDED_GSFIM_DETECTION_EP_TUNING_H

#include "detection/algorithm.h"
#include <gnuradio/gsfim/core/fields.h>
#include <algorithm>

namespace gr::gsfim::core {

//! The empirical constants of expectation propagation (EP). bench/fit_ep.py fits every
//! one, on Rayleigh fading.
struct ep_constants {
    //! How far the Gaussian prior moves towards its new value in one iteration.
    GSFIM_FIELD(float, damping) = 0.6F;

    //! \name The floor on each entry's posterior variance, as a share of the cavity's
    //! It keeps EP from settling on its first guess. It starts at floor_entries over the
    //! number of entries that share a variance, since a mean over few is unreliable. It
    //! rises by floor_step in each iteration, up to last_floor, which frees subblocks
    //! that are stuck and so lowers the error floor.
    //! @{
    GSFIM_FIELD(float, floor_entries) = 8;
    GSFIM_FIELD(float, floor_step) = 0.01F;
    GSFIM_FIELD(float, last_floor) = 0.7F;
    //! @}

    //! \name The stopping rule, which trades errors against time
    //! EP is sure of its best candidate once the posterior's total variance is under
    //! sure_variance·2^(−excess_weight·excess), with the excess as in ep_tuning.
    //! @{
    GSFIM_FIELD(float, sure_variance) = 0.25F; //!< for QPSK with Nrx ≥ Ns
    //! Takes its place in `near-ml`, where a search can settle a doubt.
    GSFIM_FIELD(float, sure_before_search) = 0.1F;
    GSFIM_FIELD(float, excess_weight) = 3;
    //! @}

    //! \name The calibration of LLRs
    //! They come from an LMMSE estimate of the decision's error. Errors that change
    //! several entries at once escape an entry-wise posterior, so each entry's variance
    //! is raised by the factor 1 + (caution + caution_per_excess·excess)·crosstalk.
    //! @{
    GSFIM_FIELD(float, soft_regulariser) = 3; //!< the LMMSE filter's, over Ns
    GSFIM_FIELD(float, caution) = 1.4F;       //!< for QPSK with Nrx ≥ Ns
    GSFIM_FIELD(float, caution_per_excess) = 0.4F;

    //! A rotation over more subcarriers than this makes the crosstalk more like Gaussian
    //! noise, which EP allows for already. Both cautions then fall as 1/Nf.
    GSFIM_FIELD(float, short_rotation) = 4;
    //! @}
};

//! The constants as they apply to one link, and those that need no fit.
struct ep_tuning {
    //! A limit on time, which a user may change. Most subblocks need two or three.
    static constexpr int default_iterations = 16;

    //! On the mean posterior variance w, as a share of the cavity's v. It only has to be
    //! under 1, so that the new prior's precision 1/w − 1/v is positive.
    static constexpr float ceiling = 0.9F;

    //! Within the channel's range, the right codeword's |y − H̆s|²/N0 is a sum of
    //! `dimensions` unit exponentials, so that is its mean and its variance. A
    //! candidate's `excess` is in those standard deviations. From three on, the residual
    //! counts as too large to be noise.
    static constexpr float max_excess = 3;
    int dimensions;

    //! How many runs of entries share a variance: one, unless no rotation mixes them.
    int groups;

    float damping;
    float first_floor;
    float floor_step;
    float last_floor;
    float sure_variance;
    float excess_weight;
    float soft_regulariser; //!< N0 over the prior's variance
    float caution;
    float caution_per_excess;

    ep_tuning(const link_config& config, const ep_constants& fitted)
        : groups(config.is_rotated() ? 1 : config.subblock_size()),
          damping(fitted.damping),
          floor_step(fitted.floor_step),
          last_floor(fitted.last_floor),
          excess_weight(fitted.excess_weight)
    {
        const codebook& book = config.codebook();
        const int rank = std::min(config.rx_antennas(), config.virtual_antennas());
        const float rank_share = float(rank) / float(config.virtual_antennas());
        dimensions = config.subblock_size() * rank;
        first_floor = fitted.floor_entries * float(groups) / float(book.entries());

        // Doubt between two neighbouring symbols adds a variance in proportion to their
        // squared distance, which is 2 in QPSK.
        const float step = book.symbols().real_axis().step;
        sure_variance = fitted.sure_variance * std::min(1.0F, step * step / 2) *
                        rank_share * rank_share;

        const float shortness = std::min(
            1.0F, fitted.short_rotation * float(groups) / float(config.subblock_size()));
        const float of_qpsk = 2 / float(std::max(2, book.symbols().bits()));
        soft_regulariser = fitted.soft_regulariser * float(config.virtual_antennas());
        caution = fitted.caution * of_qpsk * rank_share * shortness;
        caution_per_excess = fitted.caution_per_excess * shortness;
    }
};

//! As make_ep() and make_near_ml(), with other constants than the fitted ones.
using tuned_maker = algorithm_ptr(const link_config&,
                                  const detector_settings&,
                                  const ep_constants&);
tuned_maker make_tuned_ep, make_tuned_near_ml;

} // namespace gr::gsfim::core

#endif
