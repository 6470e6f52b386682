// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FEEDBACK_H
#define INCLUDED_GSFIM_FRAMING_FEEDBACK_H

#include "framing/precoder_planner.h"
#include <cstdint>
#include <deque>
#include <future>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The base station's channel state information (CSI): the users' reports, and a
 * precoder for them.
 *
 * Times are in seconds, on the frames' own clock. A precoder is designed on another
 * thread, so that the frames do not wait for it.
 */
class feedback
{
public:
    enum class verdict { accepted, malformed, unknown_user, stale };

    feedback(const link_config& config, double max_age, bool predicts);

    //! Under this needed_sinr() the users are served in turn.
    void set_needed_sinr(int user, double sinr) { d_news[user].needed_sinr = sinr; }

    void note_sounding(uint32_t frame, double time);
    verdict accept(channel_report report);

    //! Moves on to a frame at \p time. With \p may_wait, a design takes effect at the
    //! frame after the one at which it began, however long it takes.
    void advance(double time, bool may_wait);
    //! Begins a design for a frame whose middle is at \p time, if there are new reports
    //! or the channel will have moved by then.
    void prepare(double time);

    const service_weights& precoder() const { return d_in_use.plan.service; }
    //! Whether precoder() serves only one user at a time.
    bool is_in_turn() const { return d_in_use.plan.is_in_turn; }
    //! How often precoder() has changed.
    uint64_t designs() const { return d_designs; }
    //! Returns once no design is under way. One in Python needs the GIL, which whoever
    //! destroys this object may hold.
    void settle() const
    {
        if (d_next.valid()) {
            d_next.wait();
        }
    }

    bool serves(int user) const { return d_news.size() == 1 || age(user) <= d_max_age; }

    //! Whether a user who has been answering has yet to report a sounding up to \p time.
    bool awaits_report(double time) const;
    //! Awaits those users no more, until they report again.
    void stop_awaiting(double time);

    //! Of the report that the precoder was made from; infinite for none.
    double age(int user) const { return d_now - d_in_use.sounded_at[user]; }

private:
    struct design {
        precoder_planner::plan plan;
        std::vector<double> sounded_at;
    };

    void forget_stale();
    bool is_overdue(size_t user, double time) const;

    stack_shape d_shape;
    double d_max_age;
    double d_now = 0;
    std::deque<std::pair<uint32_t, double>>
        d_soundings; // the fresh ones: number and time
    size_t d_depth;  // the most reports of a user that are worth keeping
    std::vector<precoder_planner::user_news> d_news;
    std::vector<double> d_sounded_at;
    std::vector<bool> d_is_answering;
    bool d_has_news = false;
    precoder_planner d_designer;
    design d_in_use;
    uint64_t d_designs = 0;
    std::future<design> d_next; // last, since its thread uses the designer
};

} // namespace gr::gsfim::core

#endif
