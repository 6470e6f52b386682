// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_THEORY_BATCH_MEAN_H
#define INCLUDED_GSFIM_THEORY_BATCH_MEAN_H

#include <gnuradio/gsfim/core/theory.h>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {

//! The mean of independent batches of equal size, and its standard error.
class batch_mean
{
public:
    //! Welford's update, which keeps the digits of a small spread.
    void add(double value)
    {
        const double step = value - d_mean;
        d_mean += step / ++d_count;
        d_squares += step * (value - d_mean);
    }

    estimate result() const
    {
        return { d_mean, std::sqrt(d_squares / std::max(1.0, d_count * (d_count - 1))) };
    }

private:
    double d_count = 0;
    double d_mean = 0;
    double d_squares = 0;
};

} // namespace gr::gsfim::core

#endif
