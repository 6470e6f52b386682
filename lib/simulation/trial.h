// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATION_TRIAL_H
#define INCLUDED_GSFIM_SIMULATION_TRIAL_H

#include <gnuradio/gsfim/core/error_rate.h>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {

//! What became of one user's share of a frame.
struct trial_outcome {
    bool was_found = false;          //!< by its synchronizer, if it has one
    span<const uint8_t> sent_bits{}; //!< these two are the subblocks', if it was found
    span<const uint8_t> detected_bits{};
    uint64_t budget_hits = 0;
    uint64_t data_bits = 0;         //!< that the frame had for it, before coding
    const codebook* book = nullptr; //!< null for the link's
    uint64_t wrong_bits = 0;        //!< after decoding, if it was found

    bool is_intact() const { return was_found && wrong_bits == 0; }
};

//! In how many bits two runs of bytes differ, as far as \p a goes.
inline uint64_t hamming_distance(span<const uint8_t> a, span<const uint8_t> b)
{
    uint64_t count = 0;
    for (size_t i = 0; i < a.size(); ++i) {
        count += count_active(a[i] ^ b[i]);
    }
    return count;
}

//! One full frame for each user, on one draw of the fading. The outcome depends on the
//! seed, the draw and the SNR alone.
class trial
{
public:
    virtual ~trial() = default;

    //! Only the first \p subblocks, counted user after user, need to be detected. The
    //! outcomes are valid until the next call.
    virtual const std::vector<trial_outcome>&
    run(uint64_t draw, double snr_db, uint64_t subblocks) = 0;

    //! Those whose channel lost rank in the last run.
    virtual const std::vector<int>& deficient_users() const = 0;

    virtual stage_times times() const { return {}; }
};

//! In the frequency domain, with perfect CSI. \throws std::invalid_argument
std::unique_ptr<trial> make_ideal_trial(const link_config& config,
                                        const channel_settings& channel,
                                        const detector_settings& detector,
                                        const trial_settings& settings);

//! The whole over-the-air loop in the time domain: the users receive a sounding frame and
//! report, and are then sent their frame. \throws std::invalid_argument
std::unique_ptr<trial> make_air_trial(const link_config& config,
                                      const channel_settings& channel,
                                      const detector_settings& detector,
                                      const trial_settings& settings);

} // namespace gr::gsfim::core

#endif
