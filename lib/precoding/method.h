// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_METHOD_H
#define INCLUDED_GSFIM_PRECODING_METHOD_H

#include <gnuradio/gsfim/core/precoding.h>

namespace gr::gsfim::core {

//! The sizes that a method works with.
struct precoder_sizes {
    int users;
    int tx;
    int rx;      //!< of each user
    int streams; //!< of each user

    explicit precoder_sizes(const link_config& config)
        : users(config.users()),
          tx(config.tx_antennas()),
          rx(config.rx_antennas()),
          streams(config.virtual_antennas())
    {
    }

    //! The dimensions that the other users leave to each.
    int null_space() const { return tx - (users - 1) * rx; }
};

//! One way to find the weights. precoder_design checks the input, and picks one by name.
class precoder_method
{
public:
    virtual ~precoder_method() = default;

    //! The weights of \p result have their shape already, and the rest of it is empty.
    virtual void
    design(const matrix_stack& channel, float noise_power, precoding& result) = 0;
};

using method_ptr = std::unique_ptr<precoder_method>;

method_ptr make_bd(const precoder_sizes& sizes, bool power_min, null_basis basis);
method_ptr make_matched(const link_config& config);

} // namespace gr::gsfim::core

#endif
