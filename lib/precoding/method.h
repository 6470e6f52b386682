// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_METHOD_H
#define INCLUDED_GSFIM_PRECODING_METHOD_H

#include "precoding/power.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <algorithm>
#include <memory>

namespace gr::gsfim::core {

//! The sizes that a method works with.
struct precoder_sizes {
    int users;
    int tx;      //!< what the digital weights drive: antennas, or RF chains
    int rx;      //!< of each user
    int streams; //!< of each user

    explicit precoder_sizes(const link_config& config)
        : users(config.users()),
          tx(config.transmit_chains()),
          rx(config.rx_antennas()),
          streams(config.virtual_antennas())
    {
    }

    //! The dimensions that the other users leave to each.
    int null_space() const { return tx - (users - 1) * rx; }

    //! The share of a column's energy that its user hears, with uncorrelated antennas.
    double heard_share() const { return std::min(1.0, double(rx) / null_space()); }
};

//! One way to find the weights. precoder_design checks the input, and picks one by name.
class precoder_method
{
public:
    virtual ~precoder_method() = default;

    //! The weights of \p result have their shape already.
    virtual void
    design(const matrix_stack& channel, float noise_power, precoding& result) = 0;
};

//! Scratch keeps its memory while its shape stays: fresh pages cost more than a design.
inline void reshape_scratch(matrix_stack& scratch, stack_shape shape)
{
    if (!(scratch.shape() == shape)) {
        scratch = matrix_stack(shape);
    }
}

using method_ptr = std::unique_ptr<precoder_method>;

method_ptr make_bd(const precoder_sizes& sizes, bool power_min, null_basis basis);
method_ptr make_matched(const link_config& config);

//! \p bd gives the weights to start from.
method_ptr make_regularized(const link_config& config, method_ptr bd);

//! \p digital is `bd` for digital_sizes().
method_ptr make_hybrid(const link_config& config, method_ptr digital);

//! Those of a link, with no more streams than a null space holds.
inline precoder_sizes digital_sizes(const link_config& config)
{
    precoder_sizes sizes(config);
    sizes.streams = std::min(sizes.streams, sizes.null_space());
    return sizes;
}

//! The α of regularised block diagonalization: Nrx·N0 over the energy that a user hears.
inline double regulariser(const link_config& config, float noise_power)
{
    return config.rx_antennas() * double(noise_power) /
           (stream_energy(config) * precoder_sizes(config).heard_share());
}

//! \name The same in double precision, with an SVD per user and subcarrier
//! @{
method_ptr make_plain_bd(const precoder_sizes& sizes, bool power_min);
method_ptr make_plain_matched(const link_config& config);
method_ptr make_plain_regularized(const link_config& config, method_ptr bd);
//! @}

} // namespace gr::gsfim::core

#endif
