// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_GAP_FINDER_H
#define INCLUDED_GSFIM_RECEPTION_GAP_FINDER_H

#include <cmath>
#include <cstdint>
#include <optional>

namespace gr::gsfim::core {

//! Detects dropped samples from a radio's timestamps.
class gap_finder
{
public:
    explicit gap_finder(double sample_rate) : d_sample_rate(sample_rate) {}

    //! Notes a sample's time in seconds. True if it disagrees with the last one noted by
    //! more than two samples, which allows for rounding.
    bool follows_gap(uint64_t sample, long double time)
    {
        const long double zero = time * d_sample_rate - sample;
        const bool is_gap = d_zero && std::abs(zero - *d_zero) > 2;
        d_zero = zero;
        d_gaps += uint64_t(is_gap);
        return is_gap;
    }

    //! Samples are counted anew.
    void restart() { d_zero.reset(); }

    uint64_t gaps() const { return d_gaps; }

private:
    double d_sample_rate;
    std::optional<long double> d_zero; // the time of sample 0, in samples
    uint64_t d_gaps = 0;
};

} // namespace gr::gsfim::core

#endif
