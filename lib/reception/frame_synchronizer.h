// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_FRAME_SYNCHRONIZER_H
#define INCLUDED_GSFIM_RECEPTION_FRAME_SYNCHRONIZER_H

#include "reception/channel_filter.h"
#include "reception/fault_finder.h"
#include "reception/frame_info.h"
#include "reception/header_demodulator.h"
#include "reception/noise_map.h"
#include "reception/phase_tracker.h"
#include "reception/preamble_match.h"
#include "reception/preamble_search.h"
#include <gnuradio/gsfim/synchronizer_counts.h>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Frame detection, time and frequency synchronisation, and OFDM demodulation for
 * one user.
 *
 * The preamble search skips a frame's samples, unless its tracking pilots vanish before
 * its end: such a frame may have been cut short by the next one. Beyond what was just
 * pushed, this class holds about a frame of samples.
 */
class frame_synchronizer
{
public:
    //! \throws std::invalid_argument for a grid that cannot carry frames.
    explicit frame_synchronizer(const link_config& config);

    void push(const_signal_view samples);

    //! No more samples will be pushed, so next() is not to wait for any.
    void flush();

    //! The next frame in the samples so far. Its body's data subcarriers go where
    //! \p room_for says.
    std::optional<frame_info> next(const room_maker& room_for);

    //! Marks a gap in the samples. Call it once next() has no more.
    void cut();

    const synchronizer_counts& counts() const { return d_counts; }

private:
    //! A frame whose header has been read.
    struct lock {
        frame_info info;
        int64_t start;
        int64_t end;
        double turns;        // the CFO, in cycles per sample
        double variance = 0; // of the CFO, in (cycles per OFDM symbol)²
        int demodulated = 0; // symbols of its body
    };

    void note_growth(size_t held);
    const_signal_view samples_at(int64_t first, size_t count) const;
    void look_for_faults(const_signal_view samples);
    void examine(const preamble_guess& guess);
    bool try_header(int64_t start, double turns);
    void tune_to(const lock& frame);
    void
    demodulate(antenna_fft& fft, const lock& frame, int symbol, signal_view subcarriers);
    void demodulate_body(lock& frame);
    void measure_levels(frame_info& info, int64_t start) const;
    frame_info finish(const room_maker& room_for);
    void restart_search(int64_t from);
    void forget_old_samples();

    link_config d_config;
    frame_layout d_layout;
    int d_antennas;
    int d_length; // of an OFDM symbol
    channel_filter d_filter;
    preamble_search d_search;
    preamble_match d_match;
    header_demodulator d_header;
    noise_map d_noise;
    phase_tracker d_tracker;
    std::optional<fault_finder> d_fault_finder; // until the first frame
    antenna_fft d_head_fft;
    antenna_fft d_body_fft;

    sample_queue d_samples; // filtered, up to d_end
    int64_t d_end = 0;
    std::vector<sample> d_mended;
    int64_t d_searched = 0;
    std::deque<preamble_guess> d_guesses;
    std::optional<lock> d_lock;
    int64_t d_earliest_start = INT64_MIN; // of a preamble that is not the last one again
    std::optional<uint32_t> d_last_number;
    synchronizer_counts d_counts;

    signal_buffer d_dc;
    signal_buffer d_tone;
    std::vector<sample> d_grid;
};

} // namespace gr::gsfim::core

#endif
