// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_POWER_H
#define INCLUDED_GSFIM_PRECODING_POWER_H

#include <gnuradio/gsfim/core/precoding.h>
#include <vector>

namespace gr::gsfim::core {

//! The energy of each column, summed over the subcarriers.
std::vector<double> column_energies(const matrix_stack& stack);
double total_energy(const matrix_stack& stack);

//! Multiplies the power of each run of columns by its gain, in the weights and in their
//! digital factor. The runs are equally long.
void scale_powers(const std::vector<double>& gains, precoding& result);

//! The factor on each user's power that the link's power control asks for, which keeps
//! the total of \p weights. Empty if there is no power control.
std::vector<double> user_gains(const link_config& config,
                               const matrix_stack& channel,
                               const matrix_stack& weights);

} // namespace gr::gsfim::core

#endif
