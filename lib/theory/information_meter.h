// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_THEORY_INFORMATION_METER_H
#define INCLUDED_GSFIM_THEORY_INFORMATION_METER_H

#include <gnuradio/gsfim/link_config.h>
#include <Eigen/Core>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

/*!
 * \brief The information that one received subblock holds, from its exact posterior.
 *
 * A rotated subblock is one part, all of whose codewords are listed. Without a rotation
 * each subcarrier is a part, and the likelihood of a subcarrier pattern is the product of
 * those of its parts.
 */
class information_meter
{
public:
    //! In bits. Their means are the mutual information.
    struct densities {
        double joint;
        double bitwise;
    };

    explicit information_meter(const link_config& config);

    //! About how many multiplications a subblock takes, at so many SNRs.
    double cost(size_t snrs) const;

    //! Takes a subblock's Nf channel matrices, the bits that were sent, and noise of unit
    //! power for each subcarrier and receive antenna.
    void observe(const sample* channel, const uint8_t* bits, const sample* noise);

    //! Of that subblock, with the noise scaled to this power.
    densities at(double noise_power) const;

private:
    //! With d = H·(sent − candidate), the log-likelihood of each candidate is −(|d|² +
    //! 2σ·Re(dᴴn))/σ². The last candidate is that of an inactive part.
    struct part {
        Eigen::ArrayXf distances;
        Eigen::ArrayXf projections;
    };

    link_config d_config;
    int d_part_size; // in subcarriers
    int d_part_bits;
    int d_pattern_bits = 0;
    std::vector<pattern> d_patterns{ 1 }; // of the active parts
    Eigen::MatrixXcf d_candidates;
    std::vector<part> d_parts;
    std::vector<uint8_t> d_sent;
    Eigen::MatrixXcf d_images;
};

} // namespace gr::gsfim::core

#endif
