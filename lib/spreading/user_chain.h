// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_SPREADING_USER_CHAIN_H
#define INCLUDED_GSFIM_SPREADING_USER_CHAIN_H

#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <functional>
#include <vector>

namespace gr::gsfim::core {

//! A step that turns each group of items into as many others.
struct signal_stage {
    int group;
    std::function<void(const_signal_view in, signal_view out)> run;
};

signal_stage rotation_stage(const link_config& config);
signal_stage interleaving_stage(const link_config& config);

//! One user's stages from bits to data subcarriers: mapping, rotation and interleaving.
class user_chain
{
public:
    explicit user_chain(const link_config& config);

    /*!
     * \param book the link's codebook, or one with another constellation
     * \param bits those of whole OFDM symbols, one to a byte
     * \param user whose virtual antennas of \p streams to write
     * \param streams the data subcarriers, across the virtual antennas of one user or all
     */
    void
    run(const codebook& book, span<const uint8_t> bits, int user, signal_view streams);

private:
    size_t d_subblocks; // of an OFDM symbol
    std::vector<signal_stage> d_stages;
    signal_buffer d_in;
    signal_buffer d_out;
};

} // namespace gr::gsfim::core

#endif
