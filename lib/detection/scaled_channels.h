// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_SCALED_CHANNELS_H
#define INCLUDED_GSFIM_DETECTION_SCALED_CHANNELS_H

#include "detection/algorithm.h"
#include <gnuradio/gsfim/core/rotation.h>
#include <Eigen/Core>
#include <complex>
#include <vector>

namespace gr::gsfim::core {

using cdouble = std::complex<double>;

/*!
 * \brief The model y = H̆s + n of each subblock, eq. (12), in double precision.
 *
 * Each is scaled so that its channel has unit mean power. An entry of s is numbered
 * subcarrier · Ns + antenna.
 */
class scaled_channels
{
public:
    explicit scaled_channels(const link_config& config);

    //! As detection_algorithm::set_channel().
    void assign(const_signal_view channel, float noise_power);

    size_t size() const { return d_scales.size(); }
    double noise_power(size_t subblock) const;

    //! False for a channel that is all zeros, or counts as such.
    bool is_usable(size_t subblock) const { return d_scales[subblock] > 0; }

    //! The Nf column-major matrices Ĥf, one after the other.
    Eigen::Map<const Eigen::VectorXcd> matrices(size_t subblock) const
    {
        const int values = d_size * d_rx * d_streams;
        return { &d_values[subblock * values], values };
    }

    //! y
    void
    scale_received(size_t subblock, const sample* received, Eigen::VectorXcd& y) const;

    //! H̆ = blkdiag(Ĥf)·(A ⊗ I)
    Eigen::MatrixXcd dense(size_t subblock) const;

    //! The upper triangle of H̆ᴴH̆, and H̆ᴴy, without forming H̆.
    void gram(size_t subblock, Eigen::MatrixXcd& result);
    void correlate(size_t subblock, const Eigen::VectorXcd& y, Eigen::VectorXcd& result);

private:
    //! Entry (row, column) of Ĥf, scaled.
    cdouble entry(size_t subblock, int f, int row, int column) const
    {
        return d_values[((subblock * d_size + f) * d_streams + column) * d_rx + row];
    }

    int d_size;
    int d_rx;
    int d_streams;
    rotation d_rotation;
    std::vector<cdouble> d_values;
    std::vector<double> d_scales; // 0 for a channel that is unusable
    double d_noise_power = 0;
    Eigen::MatrixXcd d_own_gram;
};

} // namespace gr::gsfim::core

#endif
