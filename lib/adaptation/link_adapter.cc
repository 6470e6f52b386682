// SPDX-License-Identifier: GPL-3.0-or-later

#include "adaptation/link_adapter.h"
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {
namespace {

// The targets for frame loss, as fractions of all frames: what trial frames may lose, and
// what the usual MCS may. With the losses during the feedback delay, the total stays
// under 2%. The budget for trials accumulates up to most_budget frames.
constexpr double trial_loss = 0.01;
constexpr double tolerated_loss = 0.013;
constexpr double most_budget = 2;
//! The forgetting factor per frame. Counts are halved in about 350 frames, so that an MCS
//! which has failed is tried again.
constexpr double memory = 0.998;
//! This many trial frames without a loss make their MCS the usual one.
constexpr double convincing_frames = 16;

//! The lower limit of the margin: the thresholds' fit errs by up to this on links unlike
//! the presets.
constexpr double least_margin_db = -2;
constexpr double most_margin_db = 40;
//! Three standard deviations of the smoothed link quality, so that its noise does not
//! undo a decision.
constexpr double hysteresis_db = 0.3;
//! A change in quality beyond its noise, after which the rungs' counts no longer hold.
constexpr double real_change_db = 1;
//! A drop in quality beyond what fading causes between two reports. The losses that
//! follow do not raise the margin.
constexpr double sudden_fall_db = 4;
//! With BPSK a code has an error floor that a stronger code on QPSK has not. That is
//! worth this much of a threshold, which is about the deviation of the thresholds' fit.
constexpr double bpsk_floor_db = 0.9;

//! By 4% or more.
bool is_faster(const mcs& one, const mcs& other)
{
    return double(one.bytes) >= 1.04 * double(other.bytes);
}

//! Whether \p below is hardly more robust than \p scheme, and slower. At about the same
//! rate the larger constellation wins: its stronger code bears an ill-conditioned channel
//! better.
bool supersedes(const mcs& scheme, const mcs& below)
{
    const bool has_stronger_code =
        scheme.order > below.order && scheme.bytes > below.bytes;
    const double worth_db =
        has_stronger_code && below.order == 2 ? bpsk_floor_db : hysteresis_db;
    return (has_stronger_code || is_faster(scheme, below)) &&
           scheme.threshold_db < below.threshold_db + worth_db;
}

} // namespace

//! Builds the ladder of MCSs. One that is hardly faster than the one below it, or is
//! superseded by the one above, would only add risk, and is left out.
void link_adapter::use_table(const std::vector<mcs>& table)
{
    d_ladder.clear();
    d_in_flight.clear();
    d_last_decoded = 0;
    for (const mcs& scheme : table) {
        if (d_ladder.size() > 1 && supersedes(scheme, d_ladder.back().scheme)) {
            d_ladder.pop_back();
        }
        if (d_ladder.empty() || is_faster(scheme, d_ladder.back().scheme)) {
            d_ladder.push_back({ scheme });
        }
    }
}

void link_adapter::forget_counts()
{
    for (rung& own : d_ladder) {
        own.sent = own.lost = 0;
    }
}

void link_adapter::take_quality(std::optional<double> quality_db, uint64_t frame)
{
    if (d_quality_db && quality_db) {
        const double change = *quality_db - *d_quality_db;
        d_excused_until = change < -sudden_fall_db ? frame : d_excused_until;
        quality_db =
            *d_quality_db + (std::abs(change) < real_change_db ? change / 4 : change);
    }
    d_quality_db = quality_db;
    if (quality_db && std::abs(*quality_db - d_counted_at_db) > real_change_db) {
        d_counted_at_db = *quality_db;
        forget_counts();
    }
}

void link_adapter::take_fate(const packet_fate& fate)
{
    const packet_fate last = d_fate.value_or(fate);
    d_fate = fate;

    // Losses among frames of several rungs are attributed to the fastest.
    size_t fastest = d_last_decoded;
    int frames = 0;
    for (; !d_in_flight.empty() && d_in_flight.front().first <= fate.frame;
         d_in_flight.pop_front(), ++frames) {
        d_last_decoded = d_in_flight.front().second;
        fastest = std::max(fastest, d_last_decoded);
        ++d_ladder[d_last_decoded].sent;
    }
    if (frames == 0 || !d_quality_db || last.frame <= d_excused_until) {
        return;
    }

    if (fate.damaged_bytes >
        last.damaged_bytes) { // the count falls if the user has restarted
        const double lost = double(fate.damaged_bytes - last.damaged_bytes) /
                            double(d_ladder[fastest].scheme.bytes);
        take_loss(fastest, std::min<double>(lost, frames + 1), lost / frames);
        return;
    }
    d_bad_rounds = 0;
    if (const size_t next = on_trial();
        next < d_ladder.size() && d_ladder[next].sent >= convincing_frames &&
        d_ladder[next].lost <= tolerated_loss / 2 * d_ladder[next].sent) {
        d_margin_db = *d_quality_db - d_ladder[next].scheme.threshold_db - hysteresis_db;
    }
}

void link_adapter::take_loss(size_t place, double frames, double share)
{
    rung& blamed = d_ladder[place];
    blamed.lost += frames;
    d_budget = std::max(d_budget - frames, -2 * most_budget);

    // In fading the rungs' counts are often reset, so an overdrawn budget counts too.
    const bool is_too_much =
        blamed.lost > 1 + tolerated_loss * blamed.sent ||
        (d_budget < -most_budget && blamed.sent < 2 * convincing_frames);
    if (place == usual() && is_too_much) {
        // While most frames are lost, the margin's step grows exponentially.
        const double further = share > 0.5 ? std::exp2(d_bad_rounds++) - 1 : 0;
        d_margin_db = std::clamp(*d_quality_db - blamed.scheme.threshold_db +
                                     hysteresis_db + further,
                                 d_margin_db,
                                 most_margin_db);
    }
}

size_t link_adapter::usual() const
{
    size_t place = 0;
    while (d_quality_db && place + 1 < d_ladder.size() &&
           d_ladder[place + 1].scheme.threshold_db + d_margin_db <= *d_quality_db) {
        ++place;
    }
    return place;
}

//! Whether a rung has delivered less than the one below it would have. A single lost
//! frame does not decide that.
bool link_adapter::has_failed(size_t place) const
{
    const rung& own = d_ladder[place];
    return own.lost > 1.5 && (own.sent - own.lost) * double(own.scheme.bytes) <
                                 own.sent * double(d_ladder[place - 1].scheme.bytes);
}

//! The thresholds err most between constellations, so a rung that has failed does not
//! rule out a faster one with another constellation.
size_t link_adapter::on_trial() const
{
    const size_t next = usual() + 1;
    const bool may_skip = next + 1 < d_ladder.size() && has_failed(next) &&
                          d_ladder[next + 1].scheme.order != d_ladder[next].scheme.order;
    return next + size_t(may_skip);
}

size_t link_adapter::chosen() const
{
    const size_t next = on_trial();
    if (!d_quality_db || !d_fate || next == d_ladder.size() || has_failed(next) ||
        d_ladder[next].scheme.threshold_db + least_margin_db > *d_quality_db) {
        return usual();
    }
    // The budget must cover the expected loss of all trials under way, by the loss rate's
    // posterior mean under Jeffreys' prior.
    const double risk = (d_ladder[next].lost + 0.5) / (d_ladder[next].sent + 1);
    const auto trials =
        std::count_if(d_in_flight.begin(), d_in_flight.end(), [=](const auto& frame) {
            return frame.second >= next;
        });
    // Trials at too fast an MCS fail together, so they go singly until one has arrived.
    const bool has_arrived = d_ladder[next].sent - d_ladder[next].lost > 0.5;
    const bool is_affordable = risk * double(trials + 1) <= d_budget;
    return is_affordable && (has_arrived || trials == 0) ? next : usual();
}

void link_adapter::note_sent(uint64_t frame)
{
    constexpr size_t most_in_flight = 1024; // a user may never report on them
    d_in_flight.emplace_back(frame, chosen());
    if (d_in_flight.size() > most_in_flight) {
        d_in_flight.pop_front();
    }
    for (rung& own : d_ladder) {
        own.sent *= memory;
        own.lost *= memory;
    }

    // A margin that earlier losses have raised decays, by 1 dB in 100 clean frames.
    d_budget = std::min(most_budget, d_budget + trial_loss);
    const size_t next = usual() + 1;
    if (d_budget == most_budget && d_margin_db > first_margin_db &&
        (next == d_ladder.size() || d_ladder[next].lost == 0)) {
        d_margin_db -= 0.01;
    }
}

} // namespace gr::gsfim::core
