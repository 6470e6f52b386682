// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BLOCKS_DISPLAYS_H
#define INCLUDED_GSFIM_BLOCKS_DISPLAYS_H

#include "reception/symbol_probe.h"
#include <gnuradio/basic_block.h>
#include <chrono>

namespace gr::gsfim {

//! A receiving block's message outputs `constellation` and `activity`, for Qt sinks.
class displays
{
public:
    static constexpr const char* constellation_port = "constellation";
    static constexpr const char* activity_port = "activity";

    explicit displays(basic_block& owner) : d_owner(owner)
    {
        d_owner.message_port_register_out(d_constellation);
        d_owner.message_port_register_out(d_activity);
    }

    //! A sink's queue has no bound, so it gets at most ten updates a second.
    bool are_due() const
    {
        return (is_watched(d_constellation) || is_watched(d_activity)) &&
               clock::now() >= d_next;
    }

    void show(const core::symbol_probe& probe)
    {
        d_next = clock::now() + std::chrono::milliseconds(100);
        const auto symbols = probe.soft_symbols();
        const auto activity = probe.activity();
        publish(d_constellation, pmt::init_c32vector(symbols.size(), symbols));
        publish(d_activity, pmt::init_f32vector(activity.size(), activity));
    }

private:
    using clock = std::chrono::steady_clock;

    bool is_watched(const pmt::pmt_t& port) const
    {
        return !pmt::is_null(d_owner.message_subscribers(port));
    }

    void publish(const pmt::pmt_t& port, const pmt::pmt_t& values)
    {
        d_owner.message_port_pub(port, pmt::cons(pmt::make_dict(), values));
    }

    basic_block& d_owner;
    const pmt::pmt_t d_constellation = pmt::mp(constellation_port);
    const pmt::pmt_t d_activity = pmt::mp(activity_port);
    clock::time_point d_next;
};

} // namespace gr::gsfim

#endif
