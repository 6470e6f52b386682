// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_FADING_H
#define INCLUDED_GSFIM_CORE_FADING_H

#include <gnuradio/gsfim/channel_settings.h>
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim::core {

class doppler_clock;
class path_gains;

//! A point in time within one realisation of the fading, which is called a draw.
struct fading_instant {
    uint64_t draw = 0; //!< different draws are independent
    double cycles = 0; //!< time within the draw, in periods of the maximum Doppler shift

    bool operator==(const fading_instant& other) const
    {
        return draw == other.draw && cycles == other.cycles;
    }
};

//! What became of measured channels on a link's grid.
struct measured_fit {
    //! The share of their power that no filter inside the cyclic prefix can follow, from
    //! up to 64 snapshots that are spread over all.
    double misfit = 0;
    size_t snapshots = 0;
    size_t empty_snapshots = 0; //!< all zeros, and played as such
    //! The most that a snapshot has, guard bands included. They are left out.
    int null_subcarriers = 0;
    bool fft_order = false;          //!< the negative frequencies came last
    bool whole_file_scaling = false; //!< or else each snapshot was scaled alone
};

/*!
 * \brief A multipath fading channel, as a deterministic function of the seed and the
 * instant.
 *
 * Antenna pairs have unit mean power before any path loss. The channel is a tapped delay
 * line: each path is a fractional-delay filter inside the cyclic prefix, and the
 * frequency responses are exactly those of these filters. Only `iid` and `rayleigh` have
 * no paths: their data subcarriers fade independently, which no such filter can do.
 */
class GSFIM_API fading
{
public:
    //! What channel_settings::profile may be.
    static std::vector<std::string> profile_names();

    //! \throws std::invalid_argument for an unknown profile, one that the cyclic prefix
    //! cannot hold, or a setting out of range.
    fading(const link_config& config, const channel_settings& settings);
    //! With all other settings at their defaults.
    fading(const link_config& config, const std::string& profile, uint64_t seed);

    //! One of profile_names(), `custom` or `measured`.
    const std::string& profile() const { return d_profile; }

    //! Empty unless the profile is `measured`. The first call takes a moment.
    std::optional<measured_fit> fit() const;

    //! The length of the impulse response in samples, or 0 for `iid`.
    int taps() const { return d_paths.empty() ? 0 : int(d_paths.front().size()); }

    //! The OFDM symbols that share a draw, and so a precoder: a frame's, or 1 on
    //! `rayleigh`.
    int symbols_per_draw() const { return d_symbols_per_draw; }

    //! The instant of a stream's OFDM symbol: in draw 0 with a Doppler shift, and
    //! otherwise in the draw that it falls in.
    fading_instant in_stream(uint64_t symbol) const;

    //! The instant \p symbol OFDM symbols after the start of a draw.
    fading_instant in_draw(uint64_t draw, uint64_t symbol) const;

    /*!
     * \brief Changes the Doppler shift after the latest symbol that anyone has asked for.
     *
     * Any thread may call. Copies of this object follow.
     * \throws std::invalid_argument unless it was made with a Doppler shift, if only 0.
     */
    void set_doppler_hz(double doppler_hz);

    //! Makes the latest Doppler shift hold from symbol 0, for a new stream.
    void rewind();

    //! The frequency response H on the data subcarriers, shaped as
    //! link_config::channel_shape().
    matrix_stack response(fading_instant when) const;

    //! H at the start of a frame of a stream. On `rayleigh` each OFDM symbol counts as
    //! one.
    matrix_stack response(uint64_t frame) const
    {
        return response(in_stream(frame * d_symbols_per_draw));
    }

    //! The paths' own responses, `[frequency][path]`, at frequencies given in bins of an
    //! FFT of this size. Not for `iid`.
    signal_buffer path_responses(const std::vector<int>& bins, int fft_size) const;

    //! Writes H at the frequencies of \p paths, which come from path_responses().
    void
    mix_paths(fading_instant when, const_signal_view paths, matrix_stack& response) const;

private:
    matrix_stack draw_gains(int paths, fading_instant when) const;

    stack_shape d_shape;
    int d_symbols_per_draw;
    std::string d_profile;
    double d_symbol_seconds;
    std::shared_ptr<doppler_clock> d_clock;   // null without a Doppler shift
    std::vector<float> d_row_gains;           // from the path loss; empty without any
    std::vector<std::vector<double>> d_paths; // each path's filter, with its mean gain
    signal_buffer d_data_responses{ 0, 0 };
    std::shared_ptr<const path_gains> d_gains;
};

} // namespace gr::gsfim::core

#endif
