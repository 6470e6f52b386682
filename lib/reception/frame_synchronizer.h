// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_FRAME_SYNCHRONIZER_H
#define INCLUDED_GSFIM_RECEPTION_FRAME_SYNCHRONIZER_H

#include "reception/frame_info.h"
#include "reception/header_demodulator.h"
#include "reception/phase_tracker.h"
#include "reception/preamble_match.h"
#include "reception/preamble_search.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <gnuradio/gsfim/synchronizer_counts.h>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Turns one user's samples into frames in the frequency domain.
 *
 * A frame whose pilots do not hold to its end may have been cut short, so it is searched
 * for the next one. Beyond what was just pushed, it holds about a frame of samples.
 */
class frame_synchronizer
{
public:
    //! \throws std::invalid_argument for a grid that cannot carry frames.
    explicit frame_synchronizer(const link_config& config);

    void push(const_signal_view samples);

    //! The next frame in the samples so far. Its body's data subcarriers are added to
    //! \p symbols.
    std::optional<frame_info> next(std::vector<sample>& symbols);

    //! The next samples do not follow the last. Call it once next() has no more.
    void cut();

    const synchronizer_counts& counts() const { return d_counts; }

private:
    //! A frame whose header has been read.
    struct lock {
        frame_info info;
        int64_t start;
        int64_t end;
        double turns; // of the carrier offset, per sample
    };

    int64_t end() const { return int64_t(d_counts.samples); }
    const_signal_view samples_at(int64_t first, size_t count) const;
    void examine(const preamble_guess& guess);
    bool try_header(int64_t start, double turns);
    void
    demodulate(ofdm& modem, const lock& frame, int first_symbol, signal_view symbols);
    frame_info finish(std::vector<sample>& symbols);
    void restart_search(int64_t from);
    void forget_old_samples();

    link_config d_config;
    frame_layout d_layout;
    int d_antennas;
    int d_length; // of an OFDM symbol
    preamble_search d_search;
    preamble_match d_match;
    header_demodulator d_header;
    phase_tracker d_tracker;
    ofdm d_head_ofdm;
    ofdm d_body_ofdm;

    std::vector<sample> d_samples; // up to end()
    int64_t d_searched = 0;
    std::deque<preamble_guess> d_guesses;
    std::optional<lock> d_lock;
    int64_t d_earliest_start = INT64_MIN; // of a preamble that is not the last one again
    std::optional<uint32_t> d_last_number;
    synchronizer_counts d_counts;

    signal_buffer d_dc;
    signal_buffer d_tone;
    signal_buffer d_symbol;
    std::vector<sample> d_grid;
};

} // namespace gr::gsfim::core

#endif
