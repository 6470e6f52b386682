// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_PRECODER_PLANNER_H
#define INCLUDED_GSFIM_FRAMING_PRECODER_PLANNER_H

#include "framing/channel_predictor.h"
#include "framing/frame_header.h"
#include "framing/serving_precoder.h"
#include <cmath>
#include <vector>

namespace gr::gsfim::core {

//! Approximately the least signal-to-interference-plus-noise ratio (SINR), at each
//! antenna, at which a block that fills \p payload_symbols is received.
double
needed_sinr(const link_config& config, const user_block& block, int payload_symbols);

//! Turns the users' reports into weights for a future frame, and decides whether the
//! users can then be served together.
class precoder_planner
{
public:
    struct sounded_report {
        double time;
        channel_predictor::report_ptr report;
    };
    //! What has happened to a user since the last plan.
    struct user_news {
        bool was_lost = false;                 //!< its earlier reports have gone stale
        std::vector<sounded_report> reports{}; //!< after that, oldest first
        double needed_sinr = 0;
    };

    struct plan {
        service_weights service;
        //! Each user's columns are designed as if it were alone, and must be used so.
        bool is_in_turn = false;
        double good_until = INFINITY; //!< later frames need a new plan
    };

    //! Unless it \p predicts, it precodes jointly for the last reports.
    precoder_planner(const link_config& config, bool predicts);

    plan operator()(const std::vector<user_news>& news, double time);

private:
    bool must_take_turns(const std::vector<channel_predictor::forecast>& forecasts,
                         const std::vector<user_news>& news,
                         const matrix_stack& joint_weights) const;

    link_config d_config;
    std::vector<channel_predictor> d_predictors; // none unless it predicts
    report_list d_last;
    serving_precoder d_precoder;
    bool d_is_in_turn = false;
};

} // namespace gr::gsfim::core

#endif
