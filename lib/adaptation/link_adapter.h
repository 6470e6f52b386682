// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_ADAPTATION_LINK_ADAPTER_H
#define INCLUDED_GSFIM_ADAPTATION_LINK_ADAPTER_H

#include <gnuradio/gsfim/core/link_quality.h>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! A user's feedback on packet errors.
struct packet_fate {
    uint64_t frame = 0;         //!< the last that it has decoded
    uint64_t damaged_bytes = 0; //!< packet_counts::damaged_bytes up to there
};

/*!
 * \brief Outer-loop link adaptation: chooses one user's modulation and coding scheme
 * (MCS) for each frame.
 *
 * Its usual choice is the fastest whose threshold lies a margin under the reported
 * quality. An outer loop learns that margin, since the user's detector is not known. It
 * spends a small budget of losses on trial frames at the next faster MCS. The margin
 * falls once enough of those have arrived, and rises when the usual MCS loses too much.
 * So a wrong guess costs one frame, and not a round trip's worth.
 */
class link_adapter
{
public:
    //! \p table is mcs_table(), or a part of it.
    explicit link_adapter(const std::vector<mcs>& table) { use_table(table); }
    void use_table(const std::vector<mcs>& table);

    //! Without a link quality it takes the most robust MCS. \p frame is the next to be
    //! sent.
    void take_quality(std::optional<double> quality_db, uint64_t frame);
    void take_fate(const packet_fate& fate);
    bool has_quality() const { return d_quality_db.has_value(); }

    //! For the next frame.
    const mcs& choice() const { return d_ladder[chosen()].scheme; }
    //! That frame has had a payload for this user.
    void note_sent(uint64_t frame);

private:
    //! One step of the ladder of MCSs: an MCS, and its recent frames at about the present
    //! quality.
    struct rung {
        mcs scheme;
        double sent = 0;
        double lost = 0;
    };

    size_t usual() const;
    size_t on_trial() const;
    size_t chosen() const;
    bool has_failed(size_t place) const;
    void take_loss(size_t place, double frames, double share);
    void forget_counts();

    std::vector<rung> d_ladder;
    std::optional<double> d_quality_db;
    double d_counted_at_db = 0; // the quality at which the rungs' counts began
    //! The initial margin. The thresholds are for a frame loss of 50%, and err by about
    //! 0.6 dB.
    static constexpr double first_margin_db = 1.5;
    double d_margin_db = first_margin_db;
    double d_budget = 0.4; // the frames that trials may lose; the first needs 0.5

    std::optional<packet_fate> d_fate;
    std::deque<std::pair<uint64_t, size_t>> d_in_flight; // frames and their rungs
    size_t d_last_decoded =
        0; // its rung: a damaged packet may show only in the next frame
    // Losses before this frame are put down to a sudden drop in quality.
    uint64_t d_excused_until = 0;
    int d_bad_rounds = 0; // reports in a row on which most frames were lost
};

} // namespace gr::gsfim::core

#endif
