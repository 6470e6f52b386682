// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_ERROR_RATE_H
#define INCLUDED_GSFIM_CORE_ERROR_RATE_H

#include <gnuradio/gsfim/detector_settings.h>
#include <gnuradio/gsfim/simulated_channel.h>

namespace gr::gsfim::core {

class thread_team;

//! Summed over all users.
struct GSFIM_API error_counts {
    uint64_t subblocks = 0;
    uint64_t subblock_errors = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
    uint64_t budget_hits = 0;

    error_counts& operator+=(const error_counts& other);

    //! Counts whole subblocks of \p width bits, one to a byte.
    void compare(span<const uint8_t> sent, span<const uint8_t> detected, size_t width);
};

/*!
 * \brief Counts the errors in the frames of a frame_generator, at any SNR.
 *
 * A frame's counts depend on its number and the seed, and not on the threads.
 */
class GSFIM_API error_rate_simulator
{
public:
    //! The SNR of \p channel is not used. \throws std::invalid_argument
    error_rate_simulator(const link_config& config,
                         const channel_settings& channel,
                         const detector_settings& detector,
                         int threads = 1);
    ~error_rate_simulator();

    /*!
     * \param first_frame the number of the first
     * \param frames how many
     * \param snrs_db each frame is detected at each of these, with the same noise scaled
     * \param max_subblocks those past this many, counted from frame 0, are left out
     * \return the counts, `[frame][snr]`
     */
    std::vector<std::vector<error_counts>> run(uint64_t first_frame,
                                               size_t frames,
                                               const std::vector<double>& snrs_db,
                                               uint64_t max_subblocks = UINT64_MAX);

    //! For each user, in how many of the frames run so far its channel lost rank.
    std::vector<uint64_t> deficient_frames() const;

private:
    class worker;

    std::vector<std::unique_ptr<worker>> d_workers;
    std::unique_ptr<thread_team> d_team;
    mutable std::mutex d_mutex; // one run at a time
};

} // namespace gr::gsfim::core

#endif
