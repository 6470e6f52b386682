// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SIMULATED_USRP_STREAMS_H
#define INCLUDED_GSFIM_SIMULATED_USRP_STREAMS_H

#include "air.h"
#include <uhd/exception.hpp>
#include <uhd/stream.hpp>
#include <uhd/version.hpp>
#include <cmath>
#include <memory>
#include <set>
#include <sstream>
#include <string>

namespace gr::gsfim::simulated_usrp {

#if UHD_VERSION >= 4080000
using rfnoc_action = std::shared_ptr<uhd::rfnoc::action_info>;
#endif

//! A radio as it is set when a stream begins.
struct stream_setup {
    uhd::device_addr_t args;
    std::shared_ptr<air> medium;
    int channels;
    double frequency;
    double rate;
    double gain_db;
    double clock_offset;     //!< the radio's time less the air's
    bool are_boards_aligned; //!< all their clocks read the same

    //! The argument \p key, as numbers between slashes.
    std::set<size_t> places(const std::string& key) const
    {
        std::set<size_t> numbers;
        std::istringstream text(args.get(key, ""));
        for (std::string part; std::getline(text, part, '/');) {
            numbers.insert(std::stoul(part));
        }
        return numbers;
    }

    //! When a stream that begins now falls silent for good, in the air's time.
    double unplugging_time() const
    {
        return medium->now() + args.cast<double>("unplug", INFINITY);
    }
};

uhd::tx_streamer::sptr make_transmit_stream(const stream_setup& setup);
uhd::rx_streamer::sptr make_receive_stream(const stream_setup& setup);

} // namespace gr::gsfim::simulated_usrp

#endif
