// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DEINTERLEAVER_H
#define INCLUDED_GSFIM_DEINTERLEAVER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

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
