// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BASE_STATION_H
#define INCLUDED_GSFIM_BASE_STATION_H

#include <gnuradio/gsfim/framer.h>
#include <gnuradio/gsfim/packet_codec.h>
#include <gnuradio/hier_block2.h>
#include <memory>

namespace gr::gsfim {

/*!
 * \brief The over-the-air transmitter: a packet encoder for each user, and the framer.
 *
 * - Message inputs `packets0`, `packets1`, …: each user's packets, as protocol data units
 *   (PDUs).
 * - Inputs, if there is a packet size: each user's bytes.
 * - Message inputs `report` and `radio`, and the output with its tags: the framer's.
 */
class GSFIM_API base_station : virtual public hier_block2
{
public:
    using sptr = std::shared_ptr<base_station>;

    /*!
     * \param config the link
     * \param settings the codes, the constellations and the timing of the frames
     * \param packet_size the bytes per packet, into which the inputs are cut; 0 for
     * messages alone
     * \throws std::invalid_argument
     */
    static sptr make(const link_config& config,
                     const frame_settings& settings = {},
                     int packet_size = 0);

    //! \name The blocks inside, for their counts and controls
    //! @{
    virtual packet_encoder::sptr encoder(int user) const = 0;
    virtual gsfim::framer::sptr framer() const = 0;
    //! @}
};

} // namespace gr::gsfim

#endif
