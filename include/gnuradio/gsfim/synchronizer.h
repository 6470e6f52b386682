// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SYNCHRONIZER_H
#define INCLUDED_GSFIM_SYNCHRONIZER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <gnuradio/gsfim/synchronizer_counts.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Frame detection, time and frequency synchronisation, and OFDM demodulation for
 * one user.
 *
 * It finds the preamble by Schmidl-Cox autocorrelation. It removes the DC offset, a
 * carrier frequency offset (CFO) of up to ±6 subcarrier spacings, each OFDM symbol's
 * common phase error, and the sampling clock offset. The input may have any scale.
 *
 * - Input: a vector across the Nrx antennas for each sample. Values that are not finite
 *   count as zero.
 * - Input tag `rx_time`, as gr-uhd gives it: a jump drops the frame under way.
 * - Output: the data subcarriers of each frame's OFDM symbols after the header.
 * - Output tag `frame_info`, on each frame's first item: a dictionary of its header and
 *   of what has been measured.
 */
class GSFIM_API synchronizer : virtual public block
{
public:
    using sptr = std::shared_ptr<synchronizer>;

    //! \throws std::invalid_argument for an OFDM grid that cannot carry frames.
    static sptr make(const link_config& config);

    virtual synchronizer_counts counts() const = 0;
};

} // namespace gr::gsfim

#endif
