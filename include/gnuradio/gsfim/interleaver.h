// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_INTERLEAVER_H
#define INCLUDED_GSFIM_INTERLEAVER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Sets the subcarriers of each subblock far apart in the OFDM symbol.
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

/*!
 * \brief The inverse of the interleaver, on vectors across the Nrx receive antennas.
 *
 * Tags keep their offsets, so one at the start of an OFDM symbol stays there.
 */
class GSFIM_API deinterleaver : virtual public block
{
public:
    using sptr = std::shared_ptr<deinterleaver>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
