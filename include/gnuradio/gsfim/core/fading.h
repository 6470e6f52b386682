// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_FADING_H
#define INCLUDED_GSFIM_CORE_FADING_H

#include <gnuradio/gsfim/link_config.h>

namespace gr::gsfim::core {

/*!
 * \brief Rayleigh block fading: a function of the seed and the frame's number.
 *
 * Frames and antenna pairs fade independently, with unit mean power. `epa`, `eva` and
 * `etu` are the tapped delay lines of 3GPP TS 36.104, annex B. Each path is a
 * fractional-delay filter inside the cyclic prefix, and responses are those of the very
 * filters. `iid` draws every data subcarrier on its own, which no such filter can do.
 */
class GSFIM_API fading
{
public:
    static std::vector<std::string> profile_names();

    //! \throws std::invalid_argument for an unknown profile, or one that the prefix
    //! cannot hold.
    fading(const link_config& config, const std::string& profile, uint64_t seed);

    const std::string& profile() const { return d_profile; }

    //! The length of the impulse response in samples, or 0 for `iid`.
    int taps() const { return d_paths.empty() ? 0 : int(d_paths.front().size()); }

    //! H on the data subcarriers, shaped as link_config::channel_shape().
    matrix_stack response(uint64_t frame) const;

    //! The paths' own responses, `[frequency][path]`, at frequencies given in bins of an
    //! FFT of this size. Not for `iid`.
    signal_buffer path_responses(const std::vector<int>& bins, int fft_size) const;

    //! Writes H at the frequencies of \p paths, which come from path_responses().
    void mix_paths(uint64_t frame, const_signal_view paths, matrix_stack& response) const;

private:
    stack_shape d_shape;
    std::string d_profile;
    uint64_t d_seed;
    std::vector<std::vector<double>> d_paths; // each path's filter, with its mean gain
    signal_buffer d_data_responses;
};

} // namespace gr::gsfim::core

#endif
