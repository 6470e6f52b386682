// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_SERVING_PRECODER_H
#define INCLUDED_GSFIM_FRAMING_SERVING_PRECODER_H

#include "framing/channel_report.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <memory>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! Each user's report, or null for one that has none.
using report_list = std::vector<std::shared_ptr<const channel_report>>;

struct service_weights : precoding {
    //! Those on a channel of rank one, whose codewords cannot be told apart there.
    std::vector<int> users_lacking_rank;
};

//! Precodes for the users that have reported, as if the link had no others.
class serving_precoder
{
public:
    explicit serving_precoder(link_config config) : d_config(std::move(config)) {}

    //! The others' columns are zero. With no report, a single user gets fixed weights.
    service_weights operator()(const report_list& reports);

    //! Gives each user that has reported the columns that it would have alone, with the
    //! link's stated energy. Only one of them may be sent anything at a time.
    service_weights each_alone(const report_list& reports);

private:
    //! Writes the columns of \p served, and notes those that lose rank.
    void serve(const report_list& reports,
               const std::vector<int>& served,
               bool fills_energy,
               service_weights& result);

    link_config d_config;
    std::vector<int> d_served;
    std::unique_ptr<precoder_design> d_design; // for those, if they are several
    std::unique_ptr<precoder_design> d_single;
};

} // namespace gr::gsfim::core

#endif
