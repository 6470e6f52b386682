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

//! Precodes for the users that have reported, as if the link had no others.
class serving_precoder
{
public:
    explicit serving_precoder(link_config config) : d_config(std::move(config)) {}

    //! The others' columns are zero. With no report, a single user gets fixed weights.
    precoding operator()(const report_list& reports);

private:
    link_config d_config;
    std::vector<int> d_served;
    std::unique_ptr<precoder_design> d_design; // for those
};

} // namespace gr::gsfim::core

#endif
