// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEIVER_H
#define INCLUDED_GSFIM_RECEIVER_H

#include <gnuradio/gsfim/detector_settings.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <gnuradio/hier_block2.h>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::gsfim {

/*!
 * \brief One user's receiver with ideal timing: the OFDM demodulator, the deinterleaver
 * and the demapper.
 *
 * - Input: a vector across the Nrx antennas for each sample, from a frame's start on.
 *   The demapper's tags may come with it.
 * - Outputs, of streams and of messages: the demapper's.
 */
class GSFIM_API receiver : virtual public hier_block2
{
public:
    using sptr = std::shared_ptr<receiver>;

    //! The arguments are those of demapper::make(), and whether there is a soft output.
    static sptr make(const link_config& config,
                     const detector_settings& detector = {},
                     simulated_channel::sptr ideal_channel = nullptr,
                     int user = 0,
                     bool soft = false);

    //! \name As the demapper's
    //! @{
    virtual void set_detector(const detector_settings& detector) = 0;
    virtual void set_channel(const core::matrix_stack& channel, float noise_power) = 0;
    virtual uint64_t budget_hits() const = 0;
    //! @}

    //! Why the block ended the stream early, such as a custom detector that failed; empty
    //! if it has not. It is also logged.
    virtual std::string error() const = 0;
};

} // namespace gr::gsfim

#endif
