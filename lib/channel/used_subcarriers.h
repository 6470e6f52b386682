// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CHANNEL_USED_SUBCARRIERS_H
#define INCLUDED_GSFIM_CHANNEL_USED_SUBCARRIERS_H

#include <gnuradio/gsfim/core/matrix_stack.h>
#include <map>
#include <vector>

namespace gr::gsfim::core {

//! The energy of one subcarrier's matrix.
double subcarrier_energy(const matrix_stack& snapshot, int subcarrier);

//! Tells the subcarriers that were measured from guard bands and null subcarriers.
class used_subcarriers
{
public:
    explicit used_subcarriers(const std::vector<matrix_stack>& snapshots);

    //! Those of one of the snapshots, by rising frequency. In an FFT's own order the
    //! negative frequencies come last, so each is an index modulo the snapshot's size.
    std::vector<int> of(const matrix_stack& snapshot) const;

    //! Whether a guard band lay in the middle, as an FFT leaves it.
    bool is_in_fft_order() const { return d_is_in_fft_order; }

private:
    std::map<int, std::vector<int>> d_by_size;
    bool d_is_in_fft_order = false;
};

} // namespace gr::gsfim::core

#endif
