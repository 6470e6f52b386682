// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_BITS_H
#define INCLUDED_GSFIM_CORE_BITS_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/views.h>
#include <cstdint>

namespace gr::gsfim::core {

//! Writes eight bits for each byte, one to a byte, most significant first.
GSFIM_API void unpack_bits(span<const uint8_t> bytes, span<uint8_t> bits);

//! The inverse of unpack_bits(): reads eight bits for each of \p bytes.
GSFIM_API void pack_bits(span<const uint8_t> bits, span<uint8_t> bytes);

//! The bits in which two equally long runs of bytes differ.
GSFIM_API uint64_t count_bit_errors(span<const uint8_t> sent,
                                    span<const uint8_t> received);

} // namespace gr::gsfim::core

#endif
