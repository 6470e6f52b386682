// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_PROPAGATION_H
#define INCLUDED_GSFIM_CORE_PROPAGATION_H

#include <gnuradio/gsfim/core/fading_channel.h>
#include <gnuradio/gsfim/core/front_end.h>
#include <gnuradio/gsfim/simulated_channel.h> // IWYU pragma: export
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

class symbol_filter;

/*!
 * \brief Applies a simulated channel to samples: multipath fading, additive white
 * Gaussian noise (AWGN) and the receivers' RF impairments.
 *
 * A tapped delay line is a true linear convolution: each OFDM symbol's echo falls into
 * the next one's cyclic prefix. `iid` acts on the data subcarriers of each symbol, and
 * passes nothing else. The fading is held for the length of an OFDM symbol.
 */
class GSFIM_API propagation
{
public:
    //! \p gain is by how much the signal was scaled after the OFDM modulator. The noise
    //! and the DC offset are scaled alike.
    explicit propagation(std::shared_ptr<const fading_channel> channel, float gain = 1);
    ~propagation();

    /*!
     * \brief Keeps to one realisation (draw) of the fading, whatever the frames.
     * \throws std::invalid_argument for `iid`, which a synchronizer cannot receive.
     */
    void hold_draw(uint64_t draw);

    /*!
     * \brief Applies the fading and the noise.
     * \param symbol the first OFDM symbol's number, in rising order; 0 starts afresh
     * \param sent whole OFDM symbols, on the transmit antennas
     * \param received the same instants on all users' antennas, user 0 first
     */
    void pass(uint64_t symbol, const_signal_view sent, signal_view received);

    //! Takes one user's samples, which are valid during the call.
    using listener = std::function<void(int user, const_signal_view samples)>;

    //! Applies the fading, the noise and each user's RF impairments. Their samples go to
    //! \p hear.
    void pass(uint64_t symbol, const_signal_view sent, const listener& hear);

private:
    fading_instant instant_of(uint64_t symbol) const;
    //! How many OFDM symbols from this one on go through the filter at once.
    size_t symbols_together(uint64_t symbol, size_t available) const;

    std::shared_ptr<const fading_channel> d_channel;
    float d_gain;
    size_t d_length; // of an OFDM symbol
    std::unique_ptr<symbol_filter> d_filter;
    std::optional<uint64_t> d_held_draw;
    std::optional<fading_instant> d_instant;
    std::vector<front_end> d_front_ends;
    signal_buffer d_all_users;
    signal_buffer d_one_user;
};

} // namespace gr::gsfim::core

#endif
