// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_CHANNEL_H
#define INCLUDED_GSFIM_SIMULATED_CHANNEL_H

#include <gnuradio/gsfim/core/fading.h>
#include <atomic>
#include <deque>
#include <mutex>

namespace gr::gsfim {


//! What the two ends of a link would know of one frame, if they knew everything.
struct ideal_knowledge {
    core::matrix_stack weights;                 //!< the precoder's
    std::vector<core::matrix_stack> equivalent; //!< each user's channel through it
};

/*!
 * \brief A seeded multi-user MIMO channel, and ideal knowledge of it.
 *
 * Give the same object to the channel model, the precoder and the demappers. Each counts
 * frames from the start of its stream and asks for the one that it is working on, so they
 * agree without a feedback loop. All members may be called from any thread.
 */
class GSFIM_API simulated_channel
{
public:
    using sptr = std::shared_ptr<simulated_channel>;

    //! \throws std::invalid_argument
    static sptr make(const link_config& config, const channel_settings& settings = {});

    simulated_channel(const link_config& config, const channel_settings& settings);

    const link_config& config() const { return d_config; }
    const core::fading& fading() const { return d_fading; }
    uint64_t seed() const { return d_settings.seed; }

    //! With the profile's canonical name, and the present SNR.
    channel_settings settings() const;

    double snr_db() const { return d_snr_db; }
    //! Takes effect at once. \throws std::invalid_argument for NaN or below -100 dB.
    void set_snr_db(double snr_db);

    //! N0, per receive antenna: on a subcarrier, and in a sample.
    float noise_power() const { return d_noise_power; }

    //! Computed once for the frames that are in flight, and again if asked for later.
    std::shared_ptr<const ideal_knowledge> knowledge(uint64_t frame) const;

    //! \throws std::invalid_argument unless this channel was made for \p config, and has
    //! none of the faults that ideal knowledge leaves out.
    void require_config(const link_config& config) const;

private:
    link_config d_config;
    core::fading d_fading;
    channel_settings d_settings;
    std::atomic<double> d_snr_db{ 0 };
    std::atomic<float> d_noise_power{ 0 };

    using cache_entry = std::pair<uint64_t, std::shared_ptr<const ideal_knowledge>>;
    mutable std::mutex d_mutex;
    mutable std::deque<cache_entry> d_recent;
};

} // namespace gr::gsfim

#endif
