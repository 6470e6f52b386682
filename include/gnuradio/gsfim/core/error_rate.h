// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_ERROR_RATE_H
#define INCLUDED_GSFIM_CORE_ERROR_RATE_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <gnuradio/gsfim/simulated_channel.h>

namespace gr::gsfim::core {

class thread_team;
class trial;

//! What the simulator does around the detector.
struct trial_settings {
    channel_code::sptr code = channel_code::make("none");
    bool soft = true; //!< decode from LLRs, if the detector has them

    //! Synchronise, estimate and report, in place of ideal knowledge.
    bool estimated = false;
    //! From the start of a sounding frame to that of the frame that uses it, in seconds.
    //! They are at least back to back.
    double report_age = 0;
};

//! Summed over all users.
struct GSFIM_API error_counts {
    uint64_t subblocks = 0;
    uint64_t subblock_errors = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
    uint64_t budget_hits = 0;
    uint64_t packets = 0;       //!< each is one user's whole frame
    uint64_t packet_errors = 0; //!< after decoding; all other errors are before it
    //! The packets that a synchronizer did not find. All their subblocks count as wrong,
    //! and half of their bits.
    uint64_t missed_frames = 0;

    error_counts& operator+=(const error_counts& other);

    //! Counts whole subblocks of \p width bits, one to a byte.
    void compare(span<const uint8_t> sent, span<const uint8_t> detected, size_t width);
};

/*!
 * \brief Counts the errors in frames, each on a new draw of the fading, at any SNR.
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
                         int threads = 1,
                         const trial_settings& settings = {});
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
    std::vector<error_counts> count(trial& worker,
                                    uint64_t frame,
                                    const std::vector<double>& snrs_db,
                                    uint64_t max_subblocks);

    link_config d_config;
    std::vector<std::unique_ptr<trial>> d_workers;
    std::vector<std::atomic<uint64_t>> d_deficient_frames;
    std::unique_ptr<thread_team> d_team;
    std::mutex d_mutex; // one run at a time
};

} // namespace gr::gsfim::core

#endif
