// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_SCHEDULER_H
#define INCLUDED_GSFIM_FRAMING_FRAME_SCHEDULER_H

#include "framing/feedback.h"
#include "framing/frame_encoder.h"
#include "framing/frame_layout.h"
#include "framing/mcs_chooser.h"
#include <gnuradio/gsfim/framer_counts.h>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! The bytes that wait for one user.
struct user_queue {
    span<const uint8_t> bytes;
    bool is_closed = false; //!< no more will come
};

//! The base station: it decides what each frame carries, and when.
class frame_scheduler
{
public:
    //! How many frames an infinite frame_settings::patience lasts while time passes only
    //! with the samples.
    static constexpr uint64_t simulated_patience_frames = 1000;

    //! \p settings must be valid for \p config.
    frame_scheduler(const link_config& config, const frame_settings& settings);

    void take_report(channel_report report);
    void count_malformed_report() { ++d_counts.malformed_reports; }
    void count_clipped_values(size_t count) { d_counts.clipped_values += count; }

    //! When the next frame would begin, in seconds.
    double time() const { return d_time; }

    //! For time that passes on its own. Soundings then keep to their interval, and go on
    //! while there is nothing to send.
    void follow_clock(double earliest);

    //! Plans the next frame or stretch of silence, if there is one to send now, and takes
    //! what it uses up off the front of \p queues. \throws what a custom precoder has
    //! thrown.
    std::optional<frame_plan> next_frame(std::vector<user_queue>& queues);
    //! For the plans' bytes.
    frame_encoder& encoder() { return d_encoder; }
    //! Returns once no precoder is being designed.
    void settle() const { d_feedback.settle(); }

    //! \name For the frames before the last, which receivers have had time to finish
    //! @{
    bool awaits_report() const { return d_feedback.awaits_report(d_frame_times[0]); }
    void stop_awaiting() { d_feedback.stop_awaiting(d_frame_times[0]); }
    //! @}

    //! Those whose simulated_patience_frames ran out at the last frame.
    const std::vector<int>& abandoned_users() const { return d_abandoned_users; }

    //! Whether more bytes alone can bring another frame.
    bool is_idle() const { return !is_live() && !d_needs_flush; }

    //! All queues are closed, and the users have been told.
    bool has_finished() const { return d_closing_frames == 0; }

    //! Goes on after it has finished.
    void reopen() { d_closing_frames = closing_frames; }

    const frame_settings& settings() const { return d_settings; }
    const framer_counts& counts() const { return d_counts; }
    const std::vector<int>& deficient_users() const
    {
        return d_feedback.precoder().deficient_users;
    }

private:
    // The end is announced in this many frames, so that a lost one does not matter.
    static constexpr int closing_frames = 5;

    //! Since a user that is not served has had bytes waiting.
    struct user_wait {
        double since = INFINITY;
        uint64_t frames = 0;
    };

    //! Whether time passes although there is nothing to send.
    bool is_live() const { return d_has_clock || d_settings.continuous; }
    frame_plan plan_silence();
    void pass_time(const frame_plan& plan);
    void prepare_next_frame();
    bool has_lost_patience(int user);
    std::optional<frame_header> choose_header(const std::vector<user_queue>& queues);
    void keep_one_in_turn(std::vector<size_t>& sendable);
    void account_for(int user, const user_block& sent, user_queue& queue);

    link_config d_config;
    frame_settings d_settings;
    frame_layout d_layout;
    frame_encoder d_encoder;
    feedback d_feedback;
    std::optional<mcs_chooser> d_chooser; // with link adaptation
    framer_counts d_counts;

    double d_time;
    double d_first_time = 0; // of frame 0
    double d_last_sounding = -std::numeric_limits<double>::infinity();
    std::array<double, 2> d_frame_times = { -1, -1 }; // of the last two
    std::vector<user_wait> d_waits;
    std::vector<int> d_abandoned_users;
    int d_last_in_turn = -1;
    bool d_has_clock = false;
    bool d_needs_flush = false; // a receiver finishes a frame on the samples after it
    int d_closing_frames = closing_frames;
};

} // namespace gr::gsfim::core

#endif
