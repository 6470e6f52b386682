// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_FRONT_END_H
#define INCLUDED_GSFIM_CORE_FRONT_END_H

#include <gnuradio/gsfim/channel_settings.h>
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The RF impairments of one user's radio: delay, sampling clock offset, carrier
 * frequency offset (CFO) and DC offset.
 *
 * All its antennas share them. A clock offset or a fractional delay is interpolated, with
 * errors under -55 dB for a signal that fills up to 75% of the band.
 */
class GSFIM_API front_end
{
public:
    //! \p amplitude is the signal's root-mean-square amplitude, to which the DC offset is
    //! relative.
    front_end(const link_config& config,
              const channel_settings& settings,
              int user,
              float amplitude);

    //! Takes the next samples, and gives those that are complete, which may be more or
    //! fewer. They are valid until the next call.
    const_signal_view pass(const_signal_view in);

private:
    void interpolate();
    void shift_and_offset(signal_view signal) const;

    int d_antennas;
    double d_delay;
    double d_step;  // input samples per output sample
    double d_turns; // of the carrier offset, per output sample
    sample d_dc;
    bool d_interpolates;

    std::vector<sample> d_input;
    int64_t d_first_input; // the number of its first sample; before 0 they are silence
    std::vector<sample> d_output;
    int64_t d_written = 0;
};

} // namespace gr::gsfim::core

#endif
