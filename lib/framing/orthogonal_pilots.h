// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_ORTHOGONAL_PILOTS_H
#define INCLUDED_GSFIM_FRAMING_ORTHOGONAL_PILOTS_H

#include "framing/frame_layout.h"
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Code-division pilots: OFDM symbols on which all antennas send at once, each with
 * an orthogonal cover code of its own.
 *
 * The codes are DFT rows across the symbols. There is one more code than there are
 * antennas, and noise plus interference is estimated from that unused code. Scrambling
 * makes other users' pilots look like noise there too.
 */
class orthogonal_pilots
{
public:
    //! On the transmit antennas, not precoded.
    static orthogonal_pilots for_sounding(const link_config& config);
    //! On a user's virtual antennas, with the power of its data.
    static orthogonal_pilots for_user(const link_config& config, int user);

    int antennas() const { return d_antennas; }
    int symbols() const { return d_antennas + 1; }

    //! The variance of a least-squares estimate, over N0.
    float noise_gain() const
    {
        return 1 / (float(symbols()) * d_amplitude * d_amplitude);
    }

    //! The symbols, on the data subcarriers.
    std::vector<signal_buffer> sent() const;

    //! From all the symbols, writes the least-squares channel. Returns what arrived on
    //! the unused code: an OFDM symbol of noise, with symbols() times its power.
    const_signal_view despread(const_signal_view received, matrix_stack& channel);

private:
    orthogonal_pilots(
        int subcarriers, int antennas, float amplitude, sequence purpose, int user);

    sample symbol_phase(int symbol, int k) const
    {
        return d_phases[symbol * d_subcarriers + k];
    }

    int d_subcarriers;
    int d_antennas;
    float d_amplitude;
    std::vector<sample> d_phases;
    signal_buffer d_conjugate_codes;        // [antenna][symbol]
    std::vector<sample> d_conjugate_phases; // each once for every receive antenna
    matrix_stack d_descrambled;
    std::vector<sample> d_despread;
};

} // namespace gr::gsfim::core

#endif
