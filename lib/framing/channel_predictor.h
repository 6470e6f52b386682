// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_CHANNEL_PREDICTOR_H
#define INCLUDED_GSFIM_FRAMING_CHANNEL_PREDICTOR_H

#include "framing/channel_report.h"
#include "framing/doppler_model.h"
#include "framing/phase_ramp.h"
#include <deque>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Predicts one user's channel from its CSI reports, which may be unevenly spaced.
 *
 * Each report is aligned to the common phase and timing of the one before. That takes out
 * the channel's own common phase too, which no precoder needs. One Wiener filter then
 * serves all entries, for the doppler_model that makes the last reports most likely. On a
 * static channel it is their mean.
 */
class channel_predictor
{
public:
    using report_ptr = std::shared_ptr<const channel_report>;

    struct forecast {
        //! With the last report's phase and timing, and a gain that its noise power
        //! follows. It is the last report itself where there is nothing better.
        report_ptr report;
        double error = 0; //!< the expected normalised mean squared error
    };

    explicit channel_predictor(const link_config& config);

    //! How many reports a predictor keeps: fewer on a very large link.
    static int depth(const link_config& config);

    //! \p time is the sounding's, in seconds, and later than the last.
    void add(double time, report_ptr report);
    //! The forecast's report is null if none has been added.
    forecast predict(double time) const;
    void forget();

    const doppler_model& model() const { return d_model; }

private:
    matrix_stack combine(const doppler_model::vector& weights) const;
    double mean_energy() const;
    //! Takes out a change of the receiver's gain. False if the channel itself has jumped.
    bool join_history(double time, double noise, matrix_stack& channel);
    void keep(double time, matrix_stack channel);
    void clear_history();

    std::vector<int> d_frequencies;
    int d_depth;
    double d_noise_gain; // of an unsmoothed estimate
    report_ptr d_last;
    double d_scale = 1; // this and d_ramp map the history to the last report
    phase_ramp d_ramp;
    std::deque<matrix_stack> d_history;
    doppler_model::evidence d_known;
    doppler_model d_model;
    unsigned d_fits = 0;
};

} // namespace gr::gsfim::core

#endif
