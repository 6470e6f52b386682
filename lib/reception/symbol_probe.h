// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_SYMBOL_PROBE_H
#define INCLUDED_GSFIM_RECEPTION_SYMBOL_PROBE_H

#include <gnuradio/gsfim/core/rotation.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Compares one received OFDM symbol with what a detector made of it.
class symbol_probe
{
public:
    explicit symbol_probe(const link_config& config);

    /*!
     * \param book the link's, or one with another constellation
     * \param channel the equivalent channel, in the order of the subblocks, from that
     * symbol on
     * \param received the subblocks of one OFDM symbol
     * \param bits those detected in them
     */
    void observe(const codebook& book,
                 const matrix_stack& channel,
                 const_signal_view received,
                 span<const uint8_t> bits);

    //! The error vector magnitude (EVM): the RMS distance from the detected codewords as
    //! received, over their RMS size.
    double evm() const { return d_evm; }

    //! Each active entry's least-squares estimate, with all others taken as detected.
    std::vector<sample> soft_symbols() const;

    //! 1 for an active entry and otherwise 0: `[virtual antenna][position]`.
    std::vector<float> activity() const;

private:
    sample correction(int position, int antenna) const;

    rotation d_rotation;
    matrix_stack d_channel;
    signal_buffer d_codewords;
    signal_buffer d_rotated;
    signal_buffer d_residual;
    double d_evm = 0;
};

} // namespace gr::gsfim::core

#endif
