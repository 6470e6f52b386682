// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_EP_PLAIN_POSTERIOR_H
#define INCLUDED_GSFIM_DETECTION_EP_PLAIN_POSTERIOR_H

#include "detection/scaled_channels.h"
#include <functional>
#include <vector>

namespace gr::gsfim::core {

//! The posterior of a codeword s given r = s + CN(0, v), summed row by row of the tables.
class plain_posterior
{
public:
    //! \p priors is empty, or has an LLR for each bit of the subblock.
    plain_posterior(const codebook& book,
                    const Eigen::VectorXcd& r,
                    const Eigen::VectorXd& v,
                    span<const float> priors = {});

    //! The #llrs, within detector::max_llr.
    void write_llrs(span<float> limited) const;

    Eigen::VectorXcd means;
    Eigen::VectorXd variances;
    Eigen::VectorXcd decision; //!< the likeliest support, with the likeliest points on it
    Eigen::ArrayXd llrs;       //!< a posteriori, of each bit of the subblock

private:
    //! About an entry, a subcarrier or the subblock, given that it is active.
    struct part {
        double log_odds;
        Eigen::VectorXcd means;
        Eigen::VectorXd energies;
        Eigen::VectorXcd decision;
        Eigen::ArrayX2d bits; //!< the probabilities of 0 and of 1
    };

    //! Gives a position's part, if its bits begin at a place in the subblock.
    using part_maker = std::function<part(int position, int first_bit)>;

    part entry(cdouble r, double v, int first_bit) const;
    part over(const pattern_table& table,
              int first_bit,
              int bits_per_position,
              const part_maker& part_of) const;

    //! The log prior of each value of a field of bits.
    Eigen::ArrayXd prior_of(int first_bit, int width) const;

    const codebook& d_book;
    span<const float> d_priors;
};

} // namespace gr::gsfim::core

#endif
