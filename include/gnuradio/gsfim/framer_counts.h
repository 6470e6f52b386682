// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMER_COUNTS_H
#define INCLUDED_GSFIM_FRAMER_COUNTS_H

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::gsfim {

//! What a framer has done for one user.
struct user_service {
    bool is_served = false; //!< it had a fresh report at the last frame, or needs none
    uint64_t bytes = 0;     //!< sent, with the packets' headers
    uint64_t dropped_bytes = 0; //!< after frame_settings::patience ran out
    uint64_t reports = 0;       //!< accepted
    double report_age = 0;      //!< of the one in use at the last frame, in seconds
    //! Its reports show a channel of rank one, on which its codewords cannot be told
    //! apart at its noise level.
    bool lacks_rank = false;
    int order = 0;           //!< of its last payload, or 0 before the first
    std::string code{};      //!< of its last payload, or empty
    double quality_db = NAN; //!< the last link_quality_db() that it has reported
};

//! What a framer has done.
struct framer_counts {
    uint64_t frames = 0;
    uint64_t soundings = 0;      //!< the frames that had sounding symbols
    uint64_t samples = 0;        //!< on each antenna
    uint64_t clipped_values = 0; //!< see frame_settings::backoff_db

    //! \name Reports that were dropped
    //! @{
    uint64_t malformed_reports = 0; //!< also of the wrong size, or not finite
    uint64_t unknown_user_reports = 0;
    uint64_t stale_reports = 0; //!< too old, or no newer than the user's last
    //! @}

    std::vector<user_service> users;

    //! The duty cycle: the fraction of the time since the first frame that frames have
    //! filled.
    double air_share = 0;
    //! \name On a radio's clock
    //! @{
    double lead = 0; //!< by how many seconds the last frame was made before its time
    uint64_t late_frames = 0; //!< how often a frame's time had passed, so it was put off
    //! @}

    //! The frames that went to one user alone (time division), because the channel
    //! changed too fast for joint precoding.
    uint64_t frames_in_turn = 0;
};

} // namespace gr::gsfim

#endif
