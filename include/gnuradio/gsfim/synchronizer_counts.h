// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SYNCHRONIZER_COUNTS_H
#define INCLUDED_GSFIM_SYNCHRONIZER_COUNTS_H

#include <cstdint>

namespace gr::gsfim {

//! What a synchronizer has seen.
struct synchronizer_counts {
    uint64_t samples = 0;
    uint64_t frames = 0;         //!< found, with an intact header, and whole
    uint64_t missed_frames = 0;  //!< by the gaps in their numbers
    uint64_t bad_headers = 0;    //!< after what looked like a preamble
    uint64_t foreign_frames = 0; //!< of another link or version, or of impossible sizes
    uint64_t cut_frames = 0;     //!< by a gap in the samples, or by their end
    uint64_t gaps = 0;           //!< in the samples, by their `rx_time`
};

} // namespace gr::gsfim

#endif
