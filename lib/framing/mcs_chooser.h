// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_MCS_CHOOSER_H
#define INCLUDED_GSFIM_FRAMING_MCS_CHOOSER_H

#include "framing/channel_report.h"
#include "framing/frame_encoder.h"
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Link adaptation at the base station: from the users' reports to each frame's
//! modulation and coding schemes (MCSs).
class mcs_chooser
{
public:
    //! \p max_age is for how many seconds a quality figure holds.
    //! \throws std::invalid_argument
    mcs_chooser(const link_config& config, double max_age);

    //! \p frame is the number of the next, and \p time its start.
    void take_rating(int user, const link_rating& rating, uint64_t frame, double time);
    //! Sets the formats of that frame.
    void choose(uint64_t frame, double time, frame_encoder& encoder);
    void note_sent(uint64_t frame, const frame_header& header);

    //! Whether a user who reports has a payload in this frame, but has yet to rate one.
    bool wants_sounding(const frame_header& header) const;

private:
    struct user_state {
        link_adapter adapter;
        int header_version = 0; // 0 before its first report
        double rated_at = -INFINITY;
    };

    void limit_to(int header_version);

    std::vector<mcs> d_table;
    double d_max_age;
    int d_header_version = 0;
    std::vector<user_state> d_users;
};

} // namespace gr::gsfim::core

#endif
