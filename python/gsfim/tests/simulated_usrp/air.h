// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_AIR_H
#define INCLUDED_GSFIM_SIMULATED_USRP_AIR_H

#include <gnuradio/gsfim/core/views.h>
#include <cstdint>
#include <optional>
#include <string>

namespace gr::gsfim::simulated_usrp {

//! A listener hears a sender only if the two agree on all of this.
struct tuning {
    double frequency = 0;
    double rate = 0;
    int64_t antennas = 0; //!< the sender's
};

//! What a converter makes of \p value: 16 bits, and no more than full scale.
core::sample converted(core::sample value);

/*!
 * \brief What one sender's antennas radiate, in a file that its listeners share.
 *
 * Each sample has its place by its time, and silence is a hole. Nothing is overwritten,
 * so a slow listener falls behind but loses nothing.
 */
class air
{
public:
    //! The first to open \p path starts its clock. \throws std::system_error
    explicit air(const std::string& path);
    ~air();
    air(const air&) = delete;
    air& operator=(const air&) = delete;

    //! In seconds, and the same in every process.
    double now() const;

    //! Returns false, and sends nothing, if the time of sample \p first has passed.
    bool send(const tuning& sender, int64_t first, core::const_signal_view burst);

    //! The time of these samples must have passed.
    void listen(const tuning& listener, int64_t first, core::signal_view heard) const;

    //! \name The first samples of numbered bursts, by which listeners place their faults
    //! @{
    void note_burst(size_t number, int64_t first);
    std::optional<int64_t> burst_start(size_t number) const;
    //! @}

private:
    int d_file;
    double d_epoch = 0;
};

} // namespace gr::gsfim::simulated_usrp

#endif
