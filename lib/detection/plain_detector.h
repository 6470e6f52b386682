// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_PLAIN_DETECTOR_H
#define INCLUDED_GSFIM_DETECTION_PLAIN_DETECTOR_H

#include "detection/scaled_channels.h"
#include <Eigen/Cholesky>
#include <vector>

namespace gr::gsfim::core {

//! The numbers of a subblock's active entries.
using support = std::vector<int>;

/*!
 * \brief What the plain detectors share: one subblock at a time, on the dense matrix H̆.
 *
 * They follow the published algorithms step by step. The fast versions are tested and
 * timed against them.
 */
class plain_detector : public detection_algorithm
{
public:
    void set_channel(const_signal_view channel, float noise_power) override;
    void detect(const_signal_view received, const detection_output& output) final;

protected:
    struct model {
        Eigen::MatrixXcd h;    //!< H̆
        Eigen::MatrixXcd gram; //!< H̆ᴴH̆
        double noise_power;
    };

    struct problem {
        size_t index; //!< of the channel, in models()
        const model& channel;
        const Eigen::VectorXcd& y;
        const Eigen::VectorXcd& matched; //!< H̆ᴴy
    };

    explicit plain_detector(const link_config& config);

    //! Returns a codeword, and fills \p llrs unless it is empty.
    virtual Eigen::VectorXcd decide(const problem& p, span<float> llrs) = 0;

    const codebook& book() const { return d_config.codebook(); }
    const std::vector<model>& models() const { return d_models; }

    //! Π_A: the nearest point of the constellation.
    cdouble slice(cdouble value) const;

    //! f(s) = |y − H̆s|², eq. (13).
    double residual(const problem& p, const Eigen::VectorXcd& s);

    //! s ← Π_A((H̆[:, I]ᴴH̆[:, I] + regulariser·I)⁻¹·H̆[:, I]ᴴy) on I, and zero elsewhere.
    void solve_on(const support& entries,
                  const problem& p,
                  double regulariser,
                  Eigen::VectorXcd& s);

private:
    link_config d_config;
    scaled_channels d_channels;
    std::vector<model> d_models;
    Eigen::VectorXcd d_error;
    Eigen::MatrixXcd d_small_gram;
    Eigen::VectorXcd d_symbols;
    Eigen::LLT<Eigen::MatrixXcd> d_cholesky;
};

} // namespace gr::gsfim::core

#endif
