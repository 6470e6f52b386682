// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_FADING_CHANNEL_H
#define INCLUDED_GSFIM_CORE_FADING_CHANNEL_H

#include <gnuradio/gsfim/core/fading.h>
#include <atomic>
#include <cstdint>
#include <mutex>

namespace gr::gsfim::core {

//! A seeded multi-user MIMO channel: its fading and its noise power. It is the part of a
//! simulated_channel that does not depend on the precoder. All members may be called from
//! any thread.
class GSFIM_API fading_channel
{
public:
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
     * \brief Changes the maximum Doppler shift, and keeps the fading continuous.
     *
     * It holds from the first OFDM symbol that no block has begun.
     * \throws std::invalid_argument for a shift that the settings could not have, or
     * unless the channel was made with one, if only 0.
     */
    void set_doppler_hz(double doppler_hz);

    /*!
     * \brief The mean energy transmitted per user and data subcarrier: the signal power
     * in the signal-to-noise ratio (SNR).
     *
     * It is link_config::transmit_energy(), unless the antennas' channels are correlated.
     * What power minimisation saves is then averaged over 64 realisations of this
     * channel.
     */
    double transmit_energy() const { return d_transmit_energy; }

    //! The power N0 of the additive white Gaussian noise (AWGN) per receive antenna. It
    //! is the same on a subcarrier and in a sample.
    float noise_power() const { return d_noise_power; }
    //! N0 at another SNR. \throws std::invalid_argument for NaN or below -100 dB.
    float noise_power_at(double snr_db) const;

protected:
    //! \throws std::invalid_argument
    fading_channel(const link_config& config, const channel_settings& settings);

    //! Before any other thread has the object.
    void set_transmit_energy(double energy);
    void rewind_fading();

private:
    link_config d_config;
    core::fading d_fading;
    channel_settings d_settings;
    double d_transmit_energy;
    std::atomic<double> d_snr_db{ 0 };
    std::atomic<float> d_noise_power{ 0 };
    mutable std::mutex d_mutex; // of the settings' Doppler shift
};

} // namespace gr::gsfim::core

#endif
