// SPDX-License-Identifier: GPL-3.0-or-later

#include "adaptation/link_adapter.h"
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {
namespace {

//! The thresholds' fit errs by up to this on links unlike the presets.
constexpr double least_margin_db = -2;
constexpr double most_margin_db = 40;
//! A loss must be paid for by so many times as many frames before the next probe. Probes
//! then lose under 1% of the frames, also with the packets that they share with their
//! neighbours.
constexpr int frames_per_loss = 150;
//! A fall in quality beyond what fading does between two reports. The margin is not to
//! blame for the frames that it has ruined.
constexpr double sudden_fall_db = 4;

} // namespace

void link_adapter::take_quality(std::optional<double> quality_db, uint64_t frame)
{
    if (d_quality_db && quality_db && *quality_db < *d_quality_db - sudden_fall_db) {
        d_excused_until = frame;
    }
    d_quality_db = quality_db;
}

void link_adapter::take_fate(const packet_fate& fate, uint64_t frame)
{
    const packet_fate last = d_fate.value_or(packet_fate{ 0, fate.damaged_bytes });
    if (d_fate && fate.frame <= last.frame) {
        return;
    }
    d_fate = fate;
    // The count falls if the user has restarted.
    const double lost_frames =
        double(fate.damaged_bytes - std::min(fate.damaged_bytes, last.damaged_bytes)) /
        double(usual().bytes);

    // A damaged packet may end in the next frame, and shows only there.
    const bool has_probe = d_probe && fate.frame >= *d_probe;
    if (has_probe && (lost_frames > 0 || fate.frame > *d_probe)) {
        d_excused_until = std::max(d_excused_until, lost_frames > 0 ? *d_probe + 1 : 0);
        d_probe.reset();
        if (lost_frames > 0) {
            d_frames_until_probe = frames_per_loss;
        } else {
            // A margin that a bad spell has left is soon undone.
            const double step = std::max(0.25, (d_margin_db - first_margin_db) / 3);
            d_margin_db = std::max(least_margin_db, d_margin_db - step);
        }
    }
    if (lost_frames == 0) {
        d_bad_rounds = 0;
    } else if (last.frame > d_excused_until) {
        const double share = std::min(1.0, lost_frames / double(fate.frame - last.frame));
        d_margin_db = std::min(most_margin_db,
                               d_margin_db + 0.5 + share * std::exp2(d_bad_rounds++));
        d_frames_until_probe = frames_per_loss;
        d_excused_until = frame;
    }
}

const mcs& link_adapter::usual() const
{
    const mcs* best = &d_table.front();
    for (const mcs& other : d_table) {
        if (d_quality_db && other.threshold_db + d_margin_db <= *d_quality_db &&
            other.bytes > best->bytes) {
            best = &other;
        }
    }
    return *best;
}

const mcs* link_adapter::probe() const
{
    if (!d_quality_db || !d_fate || d_probe || d_frames_until_probe > 0) {
        return nullptr;
    }
    const auto next = std::find_if(
        d_table.begin(), d_table.end(), [bytes = usual().bytes](const mcs& other) {
            return other.bytes > bytes + bytes / 32;
        });
    return next != d_table.end() && next->threshold_db + least_margin_db <= *d_quality_db
               ? &*next
               : nullptr;
}

const mcs& link_adapter::choice() const
{
    const mcs* faster = probe();
    return faster != nullptr ? *faster : usual();
}

void link_adapter::note_sent(uint64_t frame)
{
    if (probe() != nullptr) {
        d_probe = frame;
    }
    d_frames_until_probe = std::max(0, d_frames_until_probe - 1);
}

} // namespace gr::gsfim::core
