// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_PRECODING_METHOD_H
#define INCLUDED_GSFIM_PRECODING_METHOD_H

#include "precoding/power.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <algorithm>
#include <functional>
#include <memory>

namespace gr::gsfim::core {

//! The sizes that a method works with.
struct precoder_sizes {
    int users;
    int tx;      //!< what the digital weights drive: antennas, or RF chains
    int rx;      //!< of each user
    int streams; //!< of each user

    precoder_sizes(const link_parameters& link, int chains)
        : users(link.users),
          tx(chains),
          rx(link.rx_antennas),
          streams(link.virtual_antennas)
    {
    }

    explicit precoder_sizes(const link_config& config)
        : precoder_sizes(config.parameters(), config.transmit_chains())
    {
    }

    //! The dimension of the null space of the other users' channels.
    int null_space() const { return tx - (users - 1) * rx; }

    //! The share of a column's energy that its user hears, with uncorrelated antennas.
    double heard_share() const { return std::min(1.0, double(rx) / null_space()); }
};

//! One way to find the weights. precoder_design checks the input.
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

//! Makes `bd` for digital_sizes(), for the methods that start from it.
using bd_maker = std::function<method_ptr()>;
using method_maker = method_ptr(const link_config& config, const bd_maker& bd);

method_maker make_matched, make_regularized, make_hybrid, make_no_precoder,
    make_custom_precoder;
method_ptr make_bd(const precoder_sizes& sizes, bool power_min, null_basis basis);

//! The method that the link names.
method_ptr fast_method(const link_config& config, null_basis basis);

//! The flags of a row in the precoders' table. The first four are those of
//! precoder_traits.
enum precoder_trait {
    leaks = 1,
    minimises_power = 2,
    has_analog_stage = 4,
    mixes_antennas = 8,
    //! A user's beams are orthonormal, and chosen without regard to its own channel.
    //! Independent Rayleigh fading then gives an equivalent channel of the same kind.
    ignores_own_channel = 16,
    is_taken_as_is = 32 //!< the base station never replaces it on a rank-one channel
};

bool has_trait(const link_config& config, precoder_trait trait);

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
           (config.stream_energy() * precoder_sizes(config).heard_share());
}

//! \name The same in double precision, with an SVD per user and subcarrier
//! @{
method_ptr make_plain_bd(const precoder_sizes& sizes, bool power_min);
method_maker make_plain_matched, make_plain_regularized;
method_ptr plain_method(const link_config& config);
//! @}

} // namespace gr::gsfim::core

#endif
