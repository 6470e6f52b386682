// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_FAULT_FINDER_H
#define INCLUDED_GSFIM_RECEPTION_FAULT_FINDER_H

#include "reception/preamble_match.h"
#include "reception/preamble_search.h"
#include <gnuradio/gsfim/synchronizer_counts.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Looks for the reason why a signal has no frames: swapped I and Q, a carrier frequency
//! offset (CFO) beyond the receiver's range, or another sample rate.
class fault_finder
{
public:
    //! The preamble_fix::quality that a diagnosis needs. It is stricter than the
    //! receiver's own threshold, which noise reaches when hundreds of CFOs are tried.
    static constexpr double sure_quality = 0.5;

    explicit fault_finder(const link_config& config);

    //! Takes a preamble's length of \p samples from a guess on, where no frame began.
    void examine(const_signal_view samples,
                 const preamble_guess& guess,
                 signal_faults& faults);

    //! Takes all samples in turn.
    void listen(const_signal_view samples, signal_faults& faults);

    //! The signal ends or breaks off here.
    void conclude(signal_faults& faults);

private:
    void add_segment();

    link_config d_config;
    preamble_match d_match;
    preamble_match d_wide_match;
    std::vector<sample> d_mirrored;
    int64_t d_next_look = INT64_MIN;

    antenna_fft d_fft;
    signal_buffer d_segment;
    signal_buffer d_spectrum;
    size_t d_filled = 0;
    int d_segments = 0;
    std::vector<float> d_powers;
    signal_buffer d_summed_powers;
};

} // namespace gr::gsfim::core

#endif
