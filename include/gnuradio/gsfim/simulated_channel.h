// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_CHANNEL_H
#define INCLUDED_GSFIM_SIMULATED_CHANNEL_H

#include <gnuradio/gsfim/core/fading_channel.h>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace gr::gsfim {

namespace core {
class precoder_design;
}

//! Perfect channel state information (CSI) for one frame, at both ends of the link.
struct ideal_knowledge {
    core::matrix_stack weights;                 //!< the precoder's
    std::vector<core::matrix_stack> equivalent; //!< each user's channel through it

    //! Each user's multi-user interference power, which a detector adds to the noise
    //! power.
    std::vector<float> leakage_power{};

    std::vector<int> deficient_users{}; //!< whose channel lost rank
};

/*!
 * \brief A seeded multi-user MIMO channel, and perfect channel state information (CSI)
 * about it.
 *
 * Give the same object to the channel model, the precoder and the demappers. Each counts
 * frames from the start of its stream and asks for the one that it is working on, so they
 * agree without a feedback loop. All members may be called from any thread.
 */
class GSFIM_API simulated_channel : public core::fading_channel
{
public:
    using sptr = std::shared_ptr<simulated_channel>;

    //! \throws std::invalid_argument
    static sptr make(const link_config& config, const channel_settings& settings = {});

    //! As make(), for one that no block shares.
    simulated_channel(const link_config& config, const channel_settings& settings);

    //! Forgets the changes of an earlier stream, and what was known of its frames. The
    //! channel model calls it as it starts.
    void rewind();

    //! Computed once for the frames that are in flight, and again if asked for later. On
    //! `rayleigh` each OFDM symbol counts as a frame.
    std::shared_ptr<const ideal_knowledge> knowledge(uint64_t frame) const;

    //! The CSI of a frame whose true channel is \p response.
    ideal_knowledge learn(uint64_t frame,
                          const core::matrix_stack& response,
                          float noise_power,
                          core::precoder_design& design) const;

    //! \throws std::invalid_argument unless this channel was made for \p config, and has
    //! none of the RF impairments that need a synchronizer.
    void require_config(const link_config& config) const;

private:
    double measure_transmit_energy(const channel_settings& settings) const;
    core::matrix_stack with_error(uint64_t frame, core::matrix_stack response) const;

    std::optional<double> d_csi_error_db;

    using cache_entry = std::pair<uint64_t, std::shared_ptr<const ideal_knowledge>>;
    mutable std::mutex d_cache_mutex;
    mutable std::deque<cache_entry> d_recent;
};

} // namespace gr::gsfim

#endif
