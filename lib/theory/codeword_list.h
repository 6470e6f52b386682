// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_THEORY_CODEWORD_LIST_H
#define INCLUDED_GSFIM_THEORY_CODEWORD_LIST_H

#include <gnuradio/gsfim/link_config.h>
#include <Eigen/Core>

namespace gr::gsfim::core {

//! All codewords of a link, as they are sent: rotated. Column c is the one whose bits are
//! the number c, with the virtual antennas of subcarrier 0 first.
Eigen::MatrixXcf list_codewords(const link_config& config);

} // namespace gr::gsfim::core

#endif
