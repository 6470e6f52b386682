// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CONFIG_ORDER_VARIANTS_H
#define INCLUDED_GSFIM_CONFIG_ORDER_VARIANTS_H

#include <gnuradio/gsfim/link_config.h>
#include <map>

namespace gr::gsfim::core {

//! A link with each constellation that its frames use.
class order_variants
{
public:
    explicit order_variants(const link_config& config)
    {
        d_links.emplace(config.order(), config);
    }

    //! It stays valid. \throws std::invalid_argument if the link cannot take that order.
    const link_config& operator()(int order)
    {
        if (d_links.count(order) == 0) {
            link_parameters parameters = d_links.begin()->second.parameters();
            parameters.order = order;
            d_links.emplace(order, link_config(parameters));
        }
        return d_links.at(order);
    }

private:
    std::map<int, link_config> d_links;
};

} // namespace gr::gsfim::core

#endif
