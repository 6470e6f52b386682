// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_RECEPTION_H
#define INCLUDED_GSFIM_SIMULATED_USRP_RECEPTION_H

#include "analogue.h"
#include "streams.h"
#include <gnuradio/gsfim/core/front_end.h>
#include <gnuradio/gsfim/core/propagation.h>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim::simulated_usrp {

/*!
 * \brief The way from the air to a listener's converters: the channel, the reference's
 * error, the link budget, noise and the analogue stages.
 *
 * Its samples are counted from start(), by the listener's own clock.
 */
class reception
{
public:
    //! \throws std::invalid_argument, uhd::value_error
    reception(const stream_setup& setup, air& medium);

    //! Sample 0 is then that of the air's time \p time.
    void start(double time);
    //! Goes on at a later sample, at no cost for those between.
    void skip_to(int64_t sample);

    //! The number of the sample that take() gives next.
    int64_t next() const { return d_next; }
    //! The air's time of a sample, and the reverse.
    double time_of(int64_t sample) const;
    int64_t sample_at(double time) const;

    //! Whether \p count samples are there by the air's time \p deadline. It waits.
    bool await(size_t count, double deadline);
    //! After await(). They are valid until the next call.
    core::const_signal_view take(size_t count);

    size_t clipped() const { return d_clipped; }
    //! The largest instantaneous power at any input, without the noise.
    double peak_input_dbm() const;

private:
    void hear(size_t symbols);
    void propagate(core::const_signal_view sent, core::signal_view arrived);
    void amplify(core::signal_view signal, float sender_full_scale);

    const stream_setup& d_setup;
    air& d_air;
    link_config d_link;
    size_t d_length; // of an OFDM symbol, by which the fading moves
    std::vector<std::vector<core::sample>> d_matrix; // [input][sender's antenna]
    std::optional<core::propagation> d_fading;       // in the matrix's place
    int d_first_row;
    channel_settings d_offsets;
    link_config d_own_link; // which tells the front end the channels and the rate
    double d_step;          // the air's samples for each of the listener's
    float d_path_gain;
    double d_set_noise; // from `snr`, over the sender's full scale
    uint64_t d_seed;
    int d_bits;
    std::optional<core::front_end> d_front_end;
    analogue d_analogue;

    int64_t d_first = 0;  // the air's sample at the start
    int64_t d_unread = 0; // the air's next sample
    int64_t d_made = 0;   // the number of the sample after those in d_heard
    int64_t d_next = 0;
    core::signal_buffer d_sent;
    core::signal_buffer d_faded;
    core::signal_buffer d_arrived;
    std::vector<core::sample> d_heard;
    std::vector<core::sample> d_noise;
    size_t d_clipped = 0;
    float d_peak = 0;
};

} // namespace gr::gsfim::simulated_usrp

#endif
