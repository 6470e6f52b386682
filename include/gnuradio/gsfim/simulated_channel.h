// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_CHANNEL_H
#define INCLUDED_GSFIM_SIMULATED_CHANNEL_H

#include <gnuradio/gsfim/core/fading.h>
#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace gr::gsfim {

namespace core {
class precoder_design;
}

//! What the two ends of a link would know of one frame, if they knew everything.
struct ideal_knowledge {
    core::matrix_stack weights;                 //!< the precoder's
    std::vector<core::matrix_stack> equivalent; //!< each user's channel through it

    //! What each user hears of the others, which a detector adds to the noise power.
    std::vector<float> leakage_power{};

    std::vector<int> deficient_users{}; //!< whose channel lost rank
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

    //! As make(), for one that no block shares.
    simulated_channel(const link_config& config, const channel_settings& settings);

    const link_config& config() const { return d_config; }
    //! The true channel, at any instant.
    const core::fading& fading() const { return d_fading; }
    uint64_t seed() const { return d_settings.seed; }

    //! With the profile's canonical name, and the present SNR and Doppler shift.
    channel_settings settings() const;

    double snr_db() const { return d_snr_db; }
    //! Takes effect at once. \throws std::invalid_argument for NaN or below -100 dB.
    void set_snr_db(double snr_db);

    /*!
     * \brief Changes how fast the fading moves, with no jump in it.
     *
     * It holds from the first OFDM symbol that no block has begun.
     * \throws std::invalid_argument for a shift that the settings could not have, or
     * unless the channel was made with one, if only 0.
     */
    void set_doppler_hz(double doppler_hz);

    //! Forgets the changes of an earlier stream. The channel model calls it as it starts.
    void rewind();

    /*!
     * \brief The mean energy transmitted per user and data subcarrier: the S of the SNR.
     *
     * It is core::transmit_energy(), unless the antennas are related. What power
     * minimisation saves is then averaged over 64 draws of this channel.
     */
    double transmit_energy() const { return d_transmit_energy; }

    //! N0, per receive antenna: on a subcarrier, and in a sample.
    float noise_power() const { return d_noise_power; }
    //! N0 at another SNR. \throws std::invalid_argument for NaN or below -100 dB.
    float noise_power_at(double snr_db) const;

    //! Computed once for the frames that are in flight, and again if asked for later.
    std::shared_ptr<const ideal_knowledge> knowledge(uint64_t frame) const;

    //! The knowledge of a frame whose true channel is \p response.
    ideal_knowledge learn(uint64_t frame,
                          const core::matrix_stack& response,
                          float noise_power,
                          core::precoder_design& design) const;

    //! \throws std::invalid_argument unless this channel was made for \p config, and has
    //! none of the faults that ideal knowledge leaves out.
    void require_config(const link_config& config) const;

private:
    double measure_transmit_energy() const;
    core::matrix_stack with_error(uint64_t frame, core::matrix_stack response) const;

    link_config d_config;
    core::fading d_fading;
    channel_settings d_settings;
    double d_transmit_energy;
    std::atomic<double> d_snr_db{ 0 };
    std::atomic<float> d_noise_power{ 0 };

    using cache_entry = std::pair<uint64_t, std::shared_ptr<const ideal_knowledge>>;
    mutable std::mutex d_mutex; // of the cache, and of the settings' Doppler shift
    mutable std::deque<cache_entry> d_recent;
};

} // namespace gr::gsfim

#endif
