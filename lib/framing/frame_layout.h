// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_FRAMING_FRAME_LAYOUT_H
#define INCLUDED_GSFIM_FRAMING_FRAME_LAYOUT_H

#include "coding/block_coder.h"
#include "framing/frame_header.h"
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief Where things are in an over-the-air frame, in OFDM symbols and subcarriers.
 *
 *     | silence | preamble | header | sounding | pilots | payload |
 *      \------------ head ---------/ \------------ body ---------/
 */
class frame_layout
{
public:
    static constexpr int silent_symbols = 1;
    static constexpr int preamble_symbols = 2;
    //! The tracking pilots at each edge of the data subcarriers, in every symbol of the
    //! body.
    static constexpr int tracking_per_side = 4;

    //! \throws std::invalid_argument for a grid that cannot carry frames.
    explicit frame_layout(const link_config& config);

    //! In subcarrier spacings, ascending.
    const std::vector<int>& data_frequencies() const { return d_data; }
    const std::vector<int>& body_frequencies() const { return d_body; }

    int header_symbols() const { return d_header_symbols; }
    int head_symbols() const
    {
        return silent_symbols + preamble_symbols + d_header_symbols;
    }
    int sounding_symbols(const frame_header& header) const
    {
        return header.has_sounding ? d_config.tx_antennas() + 1 : 0;
    }
    int pilot_symbols(const frame_header& header) const
    {
        return header.payload_symbols > 0 ? d_config.virtual_antennas() + 1 : 0;
    }
    int body_symbols(const frame_header& header) const
    {
        return sounding_symbols(header) + pilot_symbols(header) + header.payload_symbols;
    }
    //! How many symbols at a frame's start are for all users, and so are not precoded.
    int broadcast_symbols(const frame_header& header) const
    {
        return head_symbols() + sounding_symbols(header);
    }
    int symbols(const frame_header& header) const
    {
        return head_symbols() + body_symbols(header);
    }
    size_t samples(const frame_header& header) const
    {
        return size_t(symbols(header)) * d_config.samples_per_symbol();
    }
    //! The header of a frame with a sounding and a full payload.
    frame_header longest() const { return { 0, true, d_config.symbols_per_frame(), {} }; }

    //! The header is QPSK on the data subcarriers: two bits on each.
    block_coder header_coder() const;

private:
    link_config d_config;
    std::vector<int> d_data;
    std::vector<int> d_body;
    int d_header_symbols;
};

} // namespace gr::gsfim::core

#endif
