// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_OFDM_MODULATOR_H
#define INCLUDED_GSFIM_OFDM_MODULATOR_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/link_config.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief Orthogonal frequency-division multiplexing (OFDM) with a cyclic prefix, on all
 * Ntx transmit antennas.
 *
 * - Input: one item per data subcarrier, from the lowest frequency up.
 * - Output: one item per sample. The transform is unitary.
 *
 * A tag at the start of an OFDM symbol moves to the start of its cyclic prefix.
 *
 * Behind a frame_assembler it takes the tracking pilots too, and scales and clips for a
 * digital-to-analog converter (DAC). The tag `frame_plan` then becomes the framer's tags.
 */
class GSFIM_API ofdm_modulator : virtual public block
{
public:
    using sptr = std::shared_ptr<ofdm_modulator>;
    static sptr make(const link_config& config);
};

} // namespace gr::gsfim

#endif
