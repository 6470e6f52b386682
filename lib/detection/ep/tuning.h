// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_EP_TUNING_H
#define INCLUDED_GSFIM_DETECTION_EP_TUNING_H

#include <gnuradio/gsfim/detector_settings.h>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {

//! EP's constants for a link. They were tuned by simulation on Rayleigh channels.
struct ep_tuning {
    static constexpr int default_iterations = 16;

    //! How far the prior moves towards its new value in one iteration.
    static constexpr float damping = 0.6F;

    //! \name Limits on the posterior's variance, as shares of the observation's
    //! Each entry's has a floor, which keeps EP from settling on its first guess. It
    //! rises with the iterations, to shake loose the subblocks that are stuck.
    //! @{
    float first_floor;
    static constexpr float floor_step = 0.02F;
    static constexpr float last_floor = 0.55F;
    static constexpr float ceiling = 0.9F; //!< on the mean
    //! @}

    //! \name The stopping rule
    //! Within the channel's range, the right codeword's |y − H̆s|²/N0 has `dimensions` as
    //! its mean and as its variance. A candidate's `excess` is in those deviations. EP is
    //! sure of its best candidate if the excess is under max_excess, and the posterior's
    //! total variance is under sure_variance·2^(−excess_weight·excess).
    //! @{
    int dimensions;
    float sure_variance;
    static constexpr float max_excess = 3;
    static constexpr float excess_weight = 3;
    //! @}

    //! \name LLRs
    //! Errors that change several entries at once escape an entry-wise posterior. Each
    //! entry's variance is raised by the factor 1 + caution·crosstalk to allow for them,
    //! and the caution grows with the excess.
    //! @{
    float soft_regulariser; //!< N0 over the prior's variance
    float caution;
    float caution_per_excess;
    //! @}

    //! How many runs of entries share a variance: one, unless no rotation mixes them.
    int groups;

    ep_tuning(const link_config& config, const detector_settings& settings)
    {
        const codebook& book = config.codebook();
        const int rank = std::min(config.rx_antennas(), config.virtual_antennas());
        const float rank_share = float(rank) / float(config.virtual_antennas());
        const float step = book.symbols().real_axis().step;
        const int order = config.order();

        groups = config.is_rotated() ? 1 : config.subblock_size();
        first_floor =
            std::clamp(8.0F * float(groups) / float(book.entries()), 0.1F, 0.5F);
        dimensions = config.subblock_size() * rank;
        sure_variance = settings.name == "near-ml" ? 0.1F : 0.25F;
        sure_variance *= std::min(1.0F, step * step / 2);
        sure_variance *= rank_share * rank_share;
        soft_regulariser = 3 * float(config.rx_antennas());
        caution = order == 4  ? 1.5F
                  : order < 4 ? 1.05F
                              : 2.55F / float(book.symbols().bits());
        caution *= std::pow(rank_share, 1.4F);

        // A longer rotation makes the crosstalk more like noise, which EP allows for
        // already, and more than enough where Nrx < Ns.
        const float shortness =
            std::min(1.0F, 4 * float(groups) / float(config.subblock_size()));
        caution = caution * std::pow(shortness, 1.3F) -
                  0.7F * (1 - rank_share) * (1 - shortness);
        caution_per_excess = 0.3F * shortness;
    }
};

} // namespace gr::gsfim::core

#endif
