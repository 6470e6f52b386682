// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_OFDM_DEMODULATOR_H
#define INCLUDED_GSFIM_OFDM_DEMODULATOR_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Removes the cyclic prefix and takes the FFT: the inverse of ofdm_modulator, on
 * one user's Nrx antennas.
 *
 * Timing is ideal: the first input item must be the start of an OFDM symbol's cyclic
 * prefix.
 */
class GSFIM_API ofdm_demodulator : virtual public block
{
public:
    using sptr = std::shared_ptr<ofdm_demodulator>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
