// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_EP_PLAIN_POSTERIOR_H
#define INCLUDED_GSFIM_DETECTION_EP_PLAIN_POSTERIOR_H

#include "detection/scaled_channels.h"
#include <vector>

namespace gr::gsfim::core {

//! The posterior of a codeword s given r = s + CN(0, v), summed row by row of the tables.
class plain_posterior
{
public:
    plain_posterior(const codebook& book,
                    const Eigen::VectorXcd& r,
                    const Eigen::VectorXd& v);

    Eigen::VectorXcd means;
    Eigen::VectorXd variances;
    Eigen::VectorXcd decision; //!< the likeliest support, with the nearest points on it

    //! For each bit of the subblock, the probability that it is 1.
    Eigen::VectorXd bit_probabilities() const;

private:
    //! Over the values of a field of bits: a label, or an index.
    struct distribution {
        Eigen::VectorXd probabilities;
        double log_odds; //!< of all values together

        explicit distribution(const Eigen::VectorXd& log_odds_of_values);
        int likeliest() const;
        Eigen::VectorXd bit_probabilities(int width) const;
    };

    static distribution over(const pattern_table& table, const distribution* positions);
    static Eigen::VectorXd activity(const pattern_table& table,
                                    const distribution& indices);

    //! The bits of an index, and then of each of its positions in ascending order.
    static Eigen::VectorXd mix(const pattern_table& table,
                               const distribution& indices,
                               const std::vector<Eigen::VectorXd>& positions);

    const codebook& d_book;
    std::vector<distribution> d_labels;   // of each entry, if it is active
    std::vector<distribution> d_antennas; // of each subcarrier, if it is active
    std::vector<distribution> d_subcarriers;
};

} // namespace gr::gsfim::core

#endif
