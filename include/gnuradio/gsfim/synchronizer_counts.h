// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SYNCHRONIZER_COUNTS_H
#define INCLUDED_GSFIM_SYNCHRONIZER_COUNTS_H

#include <cstdint>

namespace gr::gsfim {

//! Possible reasons why no frame is found. They are looked for until the first frame.
struct signal_faults {
    bool is_mirrored = false; //!< a preamble had I and Q swapped
    //! The carrier frequency offset (CFO) of a preamble that lies beyond the receiver's
    //! range, or 0 if there was none.
    double far_offset_hz = 0;
    //! The receiver's sample rate over the sender's, from the measured length of the OFDM
    //! symbols. It is 0 if none were received.
    double rate_ratio = 0;
};

//! What a synchronizer has seen.
struct synchronizer_counts {
    uint64_t samples = 0;
    uint64_t frames = 0;         //!< found, with an intact header, and whole
    uint64_t missed_frames = 0;  //!< by the gaps in their numbers
    uint64_t bad_headers = 0;    //!< after what looked like a preamble
    uint64_t foreign_frames = 0; //!< of another link or version, or of impossible sizes
    uint64_t cut_frames = 0;     //!< by a gap in the samples, or by their end
    uint64_t gaps = 0;           //!< in the samples, by their `rx_time`
    signal_faults faults{};
};

} // namespace gr::gsfim

#endif
