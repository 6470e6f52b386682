// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_CLOCKS_H
#define INCLUDED_GSFIM_SIMULATED_USRP_CLOCKS_H

#include "air.h"
#include "profiles.h"
#include <atomic>
#include <map>
#include <string>
#include <vector>

namespace gr::gsfim::simulated_usrp {

//! A radio's master clock, the sample rates that it makes, and each board's time.
class clocks
{
public:
    //! \throws uhd::value_error for a master clock that the radio cannot make
    clocks(const profile& kind, const uhd::device_addr_t& args);

    size_t boards() const { return d_offsets.size(); }
    double time(size_t board) const { return d_air.now() + d_offsets[board]; }
    void set_time(size_t board, double time) { d_offsets[board] = time - d_air.now(); }
    double time_of_last_pulse(size_t board) const { return pulse(0) + d_offsets[board]; }
    void set_time_of_next_pulse(size_t board, double time);
    //! The first board's time less the air's.
    double offset() const { return d_offsets.front(); }
    //! Whether all boards read the same, which they can only if set on a pulse.
    bool are_aligned() const;

    double master() const { return d_master; }
    //! It then stays as it is. \throws uhd::value_error
    void fix_master(double rate);

    //! \p dsp names one channel of one direction.
    void request_rate(const std::string& dsp, double rate);
    double rate(const std::string& dsp) const;

    //! Call it as a stream is made. \throws uhd::value_error if the clock is too fast.
    void admit_stream(size_t channels);

private:
    double pulse(int ahead) const;
    int divisor(double rate) const;
    void follow_rates();
    void change_master(double rate);

    const profile& d_kind;
    air d_air;
    std::vector<std::atomic<double>> d_offsets;
    std::atomic<double> d_master;
    bool d_follows_rates;
    size_t d_channels = 1; // of the widest stream so far
    std::map<std::string, double> d_requested;
};

} // namespace gr::gsfim::simulated_usrp

#endif
