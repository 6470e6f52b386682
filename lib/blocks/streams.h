// SPDX-License-Identifier: GPL-3.0-or-later

// How signals travel between blocks.

#ifndef INCLUDED_GSFIM_BLOCKS_STREAMS_H
#define INCLUDED_GSFIM_BLOCKS_STREAMS_H

#include <gnuradio/gsfim/core/views.h>
#include <gnuradio/io_signature.h>
#include <cstdint>

namespace gr::gsfim {

//! Ports whose items are vectors across antennas.
inline io_signature::sptr antenna_ports(int antennas, int ports = 1)
{
    return io_signature::make(ports, ports, int(antennas * sizeof(core::sample)));
}

inline io_signature::sptr byte_ports(int ports = 1)
{
    return io_signature::make(ports, ports, 1);
}

inline core::const_signal_view input_view(const void* port, size_t items, int antennas)
{
    return { static_cast<const core::sample*>(port), items, antennas };
}

inline core::span<const uint8_t> input_bytes(const void* port, size_t items)
{
    return { static_cast<const uint8_t*>(port), items };
}

inline core::signal_view output_view(void* port, size_t items, int antennas)
{
    return { static_cast<core::sample*>(port), items, antennas };
}

} // namespace gr::gsfim

#endif
