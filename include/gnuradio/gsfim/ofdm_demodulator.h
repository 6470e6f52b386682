// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_OFDM_DEMODULATOR_H
#define INCLUDED_GSFIM_OFDM_DEMODULATOR_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief The inverse of the modulator, on one user's Nrx antennas.
 *
 * Timing is ideal: the first input item must be the start of an OFDM symbol's prefix.
 */
class GSFIM_API ofdm_demodulator : virtual public block
{
public:
    using sptr = std::shared_ptr<ofdm_demodulator>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
