// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_ANTENNA_NEEDS_H
#define INCLUDED_GSFIM_PRECODING_ANTENNA_NEEDS_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

//! Returns how many RF chains a precoder uses on a link.
//! \throws std::invalid_argument if the link has too few antennas for it.
using antenna_check = int(const link_parameters&, const codebook&);

antenna_check needs_null_spaces;     //!< of Ns dimensions, for each user
antenna_check needs_distinct_images; //!< of the codewords, on Nrx dimensions
antenna_check needs_chains;          //!< the same, behind phase shifters
antenna_check needs_own_antennas;    //!< one for each virtual antenna
antenna_check needs_nothing;

} // namespace gr::gsfim::core

#endif
