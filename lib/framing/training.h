// SPDX-License-Identifier: GPL-3.0-or-later

// The known signals of a frame that are not orthogonal pilots. All that is not precoded
// has the power of all users' data together.

#ifndef INCLUDED_GSFIM_FRAMING_TRAINING_H
#define INCLUDED_GSFIM_FRAMING_TRAINING_H

#include "framing/frame_layout.h"
#include <vector>

namespace gr::gsfim::core {

//! Pseudo-random values among ±1 and ±j.
std::vector<sample> known_phases(sequence purpose, int user, size_t count);

//! The amplitude, on each transmit antenna, of what is not precoded.
float broadcast_amplitude(const link_config& config);

/*!
 * \brief The preamble's symbols, on the data subcarriers of one antenna.
 *
 * As Schmidl and Cox's, it is on the even subcarriers. Its phase is continuous between
 * its symbols, so it repeats every half FFT from its first sample to its last.
 */
signal_buffer preamble_values(const link_config& config);

//! The weights from the preamble and the header to the antennas, for each data
//! subcarrier. Cyclic delay diversity sweeps the beam across the band, so that no user
//! sits in a null.
matrix_stack broadcast_beam(const link_config& config);

//! The tracking pilots, lowest first. The pilots at one band edge are sent on different
//! beams.
class tracking_pilots
{
public:
    static constexpr int count = 2 * frame_layout::tracking_per_side;

    explicit tracking_pilots(const link_config& config);

    sample phase(int symbol, int pilot) const
    {
        return d_phases[symbol % period * count + pilot];
    }

    //! A pilot's place among the body's subcarriers.
    int place(int pilot) const { return pilot < count / 2 ? pilot : d_data + pilot; }

    //! Puts the pilots of one of the body's symbols in their places.
    void write(int symbol, signal_view subcarriers) const;

private:
    static constexpr int period = 64;

    int d_data;
    std::vector<sample> d_phases;
    signal_buffer d_beams;
};

} // namespace gr::gsfim::core

#endif
