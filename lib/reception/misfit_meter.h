// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_MISFIT_METER_H
#define INCLUDED_GSFIM_RECEPTION_MISFIT_METER_H

#include <gnuradio/gsfim/core/rotation.h>
#include <cstdint>
#include <numeric>
#include <vector>

namespace gr::gsfim::core {

//! Measures the squared residual (misfit) |y − H̆s|² of each subblock, for the codewords
//! that some bits give.
class misfit_meter
{
public:
    explicit misfit_meter(const link_config& config)
        : d_config(config), d_rotation(config)
    {
    }

    //! Takes whole OFDM symbols, in the order of the subblocks.
    void measure(const matrix_stack& channel,
                 const_signal_view received,
                 span<const uint8_t> bits);

    double total() const
    {
        return std::accumulate(d_misfits.begin(), d_misfits.end(), 0.0);
    }

    //! Whether noise cannot explain some subblock's misfit. A burst of interference
    //! raises those of a whole OFDM symbol, and does not count.
    bool has_outlier(float noise_power);

private:
    link_config d_config;
    rotation d_rotation;
    std::vector<sample> d_values;
    std::vector<float> d_misfits;
};

} // namespace gr::gsfim::core

#endif
