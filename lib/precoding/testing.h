// SPDX-License-Identifier: GPL-3.0-or-later

// What the precoders' tests share.

#ifndef INCLUDED_GSFIM_PRECODING_TESTING_H
#define INCLUDED_GSFIM_PRECODING_TESTING_H

#include "testing/testing.h"
#include <gnuradio/gsfim/core/precoding.h>
#include <gnuradio/gsfim/simulated_channel.h>
#include <Eigen/Core>
#include <complex>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

inline link_parameters multi_user(int users, int tx, int rx, int streams, bool power_min)
{
    link_parameters p;
    p.users = users;
    p.tx_antennas = tx;
    p.rx_antennas = rx;
    p.virtual_antennas = streams;
    p.active_antennas = 1;
    p.power_min = power_min;
    p.data_subcarriers = 36;
    return p;
}

inline std::vector<link_parameters> multi_user_links(bool power_min)
{
    return { multi_user(4, 20, 5, 5, power_min), multi_user(4, 32, 4, 8, power_min),
             multi_user(3, 9, 3, 2, power_min),  multi_user(7, 17, 2, 3, power_min),
             multi_user(1, 3, 2, 3, power_min),  multi_user(2, 3, 1, 2, power_min) };
}

inline Eigen::MatrixXcf as_matrix(const matrix_stack& stack, int subcarrier)
{
    return Eigen::MatrixXcf::Map(stack.matrix(subcarrier), stack.rows(), stack.columns());
}

//! What users hear of each other's signals, over what they hear of their own.
inline double leakage(const link_config& config,
                      const matrix_stack& channel,
                      const matrix_stack& weights)
{
    double leaked = 0;
    double wanted = 0;
    for (int k = 0; k < channel.subcarriers(); ++k) {
        const Eigen::MatrixXcf heard =
            as_matrix(channel, k).lazyProduct(as_matrix(weights, k));
        for (int row = 0; row < heard.rows(); ++row) {
            for (int column = 0; column < heard.cols(); ++column) {
                const bool own =
                    row / config.rx_antennas() == column / config.virtual_antennas();
                (own ? wanted : leaked) += std::norm(heard(row, column));
            }
        }
    }
    return leaked / wanted;
}

inline link_parameters with_precoder(const char* name, link_parameters link)
{
    link.precoder = name;
    return link;
}

//! Runs \p action for each precoder on \p link, with and without power minimisation.
template <typename Action>
void for_every_precoder(link_parameters link, Action action)
{
    for (const char* name : { "bd", "matched", "regularized", "hybrid" }) {
        for (const bool power_min : { false, true }) {
            link.power_min = power_min;
            action(link_config(with_precoder(name, link)));
        }
    }
}

//! The mean energy of a column.
inline double column_energy(const matrix_stack& weights)
{
    return mean_power(weights.view()) * weights.rows();
}

//! Sets row \p to of every matrix to \p kept times itself, plus \p taken times row
//! \p from.
inline void mix_rows(matrix_stack& channel, int to, float kept, int from, float taken)
{
    for (int k = 0; k < channel.subcarriers(); ++k) {
        for (int tx = 0; tx < channel.columns(); ++tx) {
            channel(k, to, tx) = kept * channel(k, to, tx) + taken * channel(k, from, tx);
        }
    }
}

//! Random codewords on all users' virtual antennas, for a number of OFDM symbols.
inline signal_buffer random_streams(const link_config& config, int symbols, uint64_t seed)
{
    const size_t items = size_t(config.data_subcarriers()) * symbols;
    signal_buffer own(items, config.virtual_antennas());
    signal_buffer all(items, config.weights_shape().columns);
    for (int user = 0; user < config.users(); ++user) {
        config.codebook().map(
            random_bits(size_t(config.bits_per_symbol()) * symbols, seed * 64 + user),
            own);
        insert_user(own, user, all);
    }
    return all;
}

inline matrix_stack etu_channel(const link_config& config, uint64_t frame)
{
    return simulated_channel(config, {}).fading().response(frame);
}

} // namespace gr::gsfim::core

#endif
