// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_CHAIN_BLOCK_H
#define INCLUDED_GSFIM_BLOCKS_CHAIN_BLOCK_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim {

//! A mapper, a rotator and an interleaver in one block.
block_sptr make_chain_block(const link_config& config);

} // namespace gr::gsfim

#endif
