// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_DETECTOR_BANK_H
#define INCLUDED_GSFIM_DETECTION_DETECTOR_BANK_H

#include "config/order_variants.h"
#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/core/interleaving.h>
#include <map>
#include <utility>

namespace gr::gsfim::core {

//! One detector's settings on a stream whose channel and constellation change. It makes a
//! detector for each constellation, and prepares it only when the channel is new to it.
class detector_bank
{
public:
    //! \throws std::invalid_argument
    detector_bank(const link_config& config, detector_settings settings)
        : d_links(config), d_settings(std::move(settings))
    {
        link_of(config.order());
    }

    const detector_settings& settings() const { return d_settings; }

    //! \throws std::invalid_argument if the link or the detector cannot take that
    //! constellation order.
    const link_config& link_of(int order)
    {
        const link_config& link = d_links(order);
        d_detectors.try_emplace(order, link, d_settings);
        return link;
    }

    void forget_channel() { d_prepared = nullptr; }

    //! \p channel is in the order of the data subcarriers. After a change of it or of the
    //! noise power, call forget_channel() first.
    detector& prepared(int order, const matrix_stack& channel, float noise_power)
    {
        const link_config& link = link_of(order);
        detector& chosen = d_detectors.at(order);
        if (d_prepared != &chosen) {
            chosen.set_channel(deinterleave(link, channel), noise_power);
            d_prepared = &chosen;
        }
        return chosen;
    }

private:
    order_variants d_links;
    detector_settings d_settings;
    std::map<int, detector> d_detectors;
    const detector* d_prepared = nullptr;
};

} // namespace gr::gsfim::core

#endif
