// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_INTERLEAVER_H
#define INCLUDED_GSFIM_INTERLEAVER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/deinterleaver.h> // IWYU pragma: export
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Sets the subcarriers of each subblock far apart in the OFDM symbol, for
 * frequency diversity.
 *
 * - Input: subblocks, as vectors across the Ns virtual antennas.
 * - Output: the same items in the order of the data subcarriers. With G subblocks in an
 *   OFDM symbol, position f of subblock g goes to data subcarrier g + f·G.
 */
class GSFIM_API interleaver : virtual public block
{
public:
    using sptr = std::shared_ptr<interleaver>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
