// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_PROPAGATION_H
#define INCLUDED_GSFIM_CORE_PROPAGATION_H

#include <gnuradio/gsfim/simulated_channel.h>
#include <optional>

namespace gr::gsfim::core {

class symbol_filter;

/*!
 * \brief Passes samples through a simulated channel's fading, and adds its noise.
 *
 * A tapped profile is a true linear convolution: each OFDM symbol's echo falls into the
 * next one's prefix. `iid` acts on the data subcarriers of each symbol, and passes
 * nothing else.
 */
class GSFIM_API propagation
{
public:
    explicit propagation(simulated_channel::sptr channel);
    ~propagation();

    /*!
     * \param symbol the OFDM symbol's number. Call in order; 0 starts afresh.
     * \param sent that symbol's samples, on the transmit antennas
     * \param received the same instants on all users' antennas, user 0 first
     */
    void pass(uint64_t symbol, const_signal_view sent, signal_view received);

private:
    simulated_channel::sptr d_channel;
    std::unique_ptr<symbol_filter> d_filter;
    std::optional<uint64_t> d_frame;
};

} // namespace gr::gsfim::core

#endif
