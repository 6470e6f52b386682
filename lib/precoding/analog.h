// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_ANALOG_H
#define INCLUDED_GSFIM_PRECODING_ANALOG_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

//! The phase shifters A of `hybrid`, and an orthonormal basis Q of what they can send.
struct analog_stage {
    matrix_stack phases;    //!< A, with independent columns and entries of modulus 1
    matrix_stack basis;     //!< Q
    matrix_stack to_chains; //!< A⁺Q, so that Q·D = A·(to_chains·D)
};

//! The stage that passes the most of the channels' energy, over all users and the whole
//! band. Each user counts the same, whatever its gain.
analog_stage design_analog_stage(const link_config& config, const matrix_stack& channel);

} // namespace gr::gsfim::core

#endif
