// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_HEADER_DEMODULATOR_H
#define INCLUDED_GSFIM_RECEPTION_HEADER_DEMODULATOR_H

#include "framing/frame_layout.h"
#include "reception/frequency_smoother.h"
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! Decodes a frame's header, with a channel estimate from its preamble and maximum-ratio
//! combining.
class header_demodulator
{
public:
    header_demodulator(const link_config& config, const frame_layout& layout);

    //! \p symbols are the preamble's and the header's, on the data subcarriers. Returns
    //! the header's bytes, whether or not they are intact.
    span<const uint8_t> read(const_signal_view symbols);

    //! The residual carrier frequency offset (CFO), in cycles per OFDM symbol.
    double turns_per_symbol() const { return d_turns; }
    double variance_of_turns() const { return d_variance; }

private:
    void estimate_on_even_subcarriers(const_signal_view preamble);
    void interpolate();

    std::vector<int> d_frequencies;
    std::vector<int> d_even; // their places among the data subcarriers
    sample d_turn_per_subcarrier;
    signal_buffer d_preamble;
    frequency_smoother d_smoother;
    block_coder d_coder;

    signal_buffer d_estimates; // from the first symbol, and beside it from the second
    signal_buffer d_channel;
    double d_turns = 0;
    double d_variance = 1;
    std::vector<float> d_llrs;
    std::vector<uint8_t> d_bytes;
};

} // namespace gr::gsfim::core

#endif
