// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_AIR_H
#define INCLUDED_GSFIM_SIMULATED_USRP_AIR_H

#include <gnuradio/gsfim/core/views.h>
#include <uhd/types/device_addr.hpp>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::gsfim::simulated_usrp {

//! A listener hears a sender only if the two agree on this.
struct tuning {
    double frequency = 0;
    double rate = 0;
};

//! What listeners must know of a sender.
struct sender {
    tuning tuned;
    int64_t antennas = 0;
    std::array<float, 64> full_scale{}; //!< each antenna's amplitude, in √mW
};

//! An advisory lock, which excludes whoever has opened the file separately.
class file_lock
{
public:
    file_lock(int file, int kind);
    ~file_lock();
    file_lock(const file_lock&) = delete;
    file_lock& operator=(const file_lock&) = delete;

private:
    int d_file;
};

/*!
 * \brief What one sender's antennas radiate, in a file that its listeners share.
 *
 * Each sample has its place by its time, and silence is a hole. Each stream opens the
 * file for itself, so that the locks also hold between threads.
 */
class air
{
public:
    //! The first to open it starts its clock. \throws std::system_error, uhd::value_error
    explicit air(const uhd::device_addr_t& args);
    ~air();
    air(const air&) = delete;
    air& operator=(const air&) = delete;

    //! In the radios' seconds, and the same in every process.
    double now() const;
    //! How many of the host's seconds one of those takes.
    double slowdown() const { return d_slowdown; }
    void sleep_until(double time) const;

    //! While it lasts nobody listens, so what is still to come now can be sent in time.
    file_lock hold() const;

    //! Under hold(). \p samples are relative to full scale.
    void send(const sender& from, int64_t first, core::const_signal_view samples);

    /*!
     * \brief Writes what the sender's first antennas radiated, in √mW. Its time must have
     * passed.
     * \return the strongest antenna's full scale, or nothing if no sender is tuned alike
     */
    std::optional<float> listen(tuning listener, int64_t first, core::signal_view heard);

    //! \name The first samples of numbered bursts, by which listeners place their faults
    //! @{
    void note_burst(size_t number, int64_t first); //!< under hold()
    std::optional<int64_t> burst_start(size_t number) const;
    //! @}

private:
    int d_file;
    double d_epoch;
    double d_slowdown;
    std::vector<int16_t> d_wire;
};

} // namespace gr::gsfim::simulated_usrp

#endif
