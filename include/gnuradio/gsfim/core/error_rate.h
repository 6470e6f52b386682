// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_ERROR_RATE_H
#define INCLUDED_GSFIM_CORE_ERROR_RATE_H

#include <gnuradio/gsfim/channel_code.h>
#include <gnuradio/gsfim/core/error_counts.h>
#include <gnuradio/gsfim/core/frame_generator.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace gr::gsfim::core {

class frame_tally;
class thread_team;
class trial;

//! A custom detector with hard output. It writes the bits of whole OFDM symbols, from
//! what detector::detect() and detector::set_channel() take.
using detection_function = std::function<void(const_signal_view received,
                                              const matrix_stack& channel,
                                              float noise_power,
                                              span<uint8_t> bits)>;

//! What the simulator does around the detector.
struct trial_settings {
    channel_code::sptr code = channel_code::make("none");
    //! Decode from log-likelihood ratios (LLRs), if the detector gives them.
    bool soft = true;

    //! Simulate synchronisation, channel estimation and feedback, in place of perfect
    //! channel state information (CSI).
    bool estimated = false;
    //! The CSI feedback delay in seconds, from the start of a sounding frame to the start
    //! of the frame that is precoded from it. It is at least the sounding frame's length.
    double report_age = 0;

    //! Takes the detector's place. All threads call it. A custom_detector can give LLRs
    //! too.
    detection_function own_detector{};
    int window = 0; //!< frame_settings::window, with estimated channels

    //! The seconds between the soundings that lead up to a frame. With 0 there is only
    //! one, and nothing to predict from.
    double sounding_interval = 0;
    bool predict = true; //!< frame_settings::predict

    //! Link adaptation, with estimated channels: each user reports the link quality of a
    //! short frame, and then gets the modulation and coding scheme that link adaptation
    //! would begin with. #code is not used.
    bool adapt = false;
};

/*!
 * \brief A Monte Carlo simulator of error rates against the signal-to-noise ratio (SNR).
 * Each frame has a new realisation of the fading.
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
     * \brief Simulates consecutive frames, on all its threads.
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

    //! Summed over all threads. With estimated channels they are not measured.
    stage_times times() const;

private:
    std::vector<error_counts> count(trial& worker,
                                    uint64_t frame,
                                    const std::vector<double>& snrs_db,
                                    uint64_t max_subblocks);

    uint64_t d_subblocks_per_frame;
    std::unique_ptr<frame_tally> d_tally;
    std::vector<std::unique_ptr<trial>> d_workers;
    std::vector<std::atomic<uint64_t>> d_deficient_frames;
    std::unique_ptr<thread_team> d_team;
    mutable std::mutex d_mutex; // one run at a time
};

} // namespace gr::gsfim::core

#endif
