// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMER_H
#define INCLUDED_GSFIM_FRAMER_H

#include <gnuradio/block.h>
#include <gnuradio/gsfim/frame_settings.h>
#include <gnuradio/gsfim/framer_counts.h>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief Builds the over-the-air frames: from the users' bytes to a radio's baseband
 * samples.
 *
 * It codes, maps, precodes and modulates, and adds the preamble, the header, sounding
 * symbols and pilots. It starts with channel sounding alone, and serves the users whose
 * reports of channel state information (CSI) are fresh; the others' bytes wait. A single
 * user is served without reports too.
 *
 * - Inputs: each user's bytes, from a packet encoder. The block ends after all have.
 * - Message input `report`: from the users' estimators.
 * - Message input `radio`: a USRP sink's `async_msgs`. Underflows and late bursts make
 *   the lead of set_time() grow.
 * - Output: a vector across the Ntx antennas for each sample, scaled for a
 *   digital-to-analog converter (DAC).
 * - Output tags, on each frame's first sample: `packet_len`, its samples; `tx_time`, as
 *   gr-uhd takes it; and `frame`, its number.
 *
 * Until set_time() is called, time passes only with the samples. No frame is then made
 * while no user has bytes waiting, unless the stream is frame_settings::continuous.
 */
class GSFIM_API framer : virtual public block
{
public:
    using sptr = std::shared_ptr<framer>;

    //! \throws std::invalid_argument
    static sptr make(const link_config& config, const frame_settings& settings = {});

    /*!
     * \brief Makes the framer follow a radio's clock, and keep sounding while it idles.
     *
     * Each frame is then made up to \p lead before its `tx_time`, or as the radio's
     * buffers make room. Call again every few seconds, since the host's clock drifts from
     * the radio's.
     *
     * \param radio_time what the radio's clock reads now, in seconds
     * \param lead in seconds; it adds to the age of reports
     * \param max_lead the lead grows up to this while the host is late, and then falls
     * again
     * \param speed the radio's seconds in one of the host's, for a simulated radio
     * \throws std::invalid_argument
     */
    virtual void set_time(double radio_time,
                          double lead = 0.05,
                          double max_lead = 0,
                          double speed = 1) = 0;

    virtual framer_counts counts() const = 0;

    //! Why the block ended the stream early, such as a custom precoder that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
