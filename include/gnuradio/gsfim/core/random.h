// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_RANDOM_H
#define INCLUDED_GSFIM_CORE_RANDOM_H

#include <gnuradio/gsfim/api.h>
#include <gnuradio/gsfim/core/views.h>
#include <cstdint>

namespace gr::gsfim::core {

//! What numbers are drawn for. A seed gives each purpose an unrelated sequence.
enum class random_purpose {
    bits,
    fading,
    noise,
    detector_starts,
    motion,
    rays,
    line_of_sight,
    csi_error
};

/*!
 * \brief Random numbers that are a function of a seed, a purpose and an index.
 *
 * The index is a frame's or a symbol's number, so any thread can draw any part of a run
 * in any order and get the same values. The generator is the counter-based
 * Threefry-2x32-20. Each call starts from the beginning of the sequence.
 */
class GSFIM_API random_draw
{
public:
    random_draw(uint64_t seed, random_purpose purpose, uint64_t index);

    //! Adds circularly symmetric complex Gaussian values of this mean power.
    void add_gaussian(float power, span<sample> values) const;

    //! Writes uniform bytes.
    void fill_bytes(span<uint8_t> bytes) const;

private:
    uint64_t d_key;
};

} // namespace gr::gsfim::core

#endif
