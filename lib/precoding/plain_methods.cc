// SPDX-License-Identifier: GPL-3.0-or-later

// The precoders as their formulas have them, which the fast ones are tested against.

#include "precoding/dense.h"
#include "precoding/matched_mixing.h"
#include "precoding/method.h"
#include <Eigen/SVD>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

using matrix = Eigen::MatrixXcd;
using svd = Eigen::JacobiSVD<matrix>;

//! V·diag(gains) for the SVD of the other users' channels, eqs. (6) and (7). A direction
//! that they hear with the singular value σ has the gain √(α/(σ² + α)).
matrix quiet_directions(const precoder_sizes& sizes,
                        const matrix& channel,
                        int user,
                        double alpha)
{
    if (sizes.users == 1) {
        return matrix::Identity(sizes.tx, sizes.tx);
    }
    const int above = user * sizes.rx;
    const int below = (sizes.users - 1 - user) * sizes.rx;
    matrix others(above + below, sizes.tx);
    others << channel.topRows(above), channel.bottomRows(below);
    const svd parts(others, Eigen::ComputeFullV);
    if (alpha == 0) {
        return parts.matrixV().rightCols(sizes.null_space());
    }
    matrix directions = parts.matrixV();
    for (int i = 0; i < others.rows(); ++i) {
        directions.col(i) *=
            std::sqrt(alpha / (std::pow(parts.singularValues()[i], 2) + alpha));
    }
    return directions;
}

//! PHᴴ(HPHᴴ)^(-1/2), where P = DDᴴ for the quiet directions D. That is D times (HD)ᴴ with
//! its singular values set to 1.
matrix matched_directions(const precoder_sizes& sizes,
                          const matrix& channel,
                          int user,
                          double alpha)
{
    const matrix quiet = quiet_directions(sizes, channel, user, alpha);
    const svd own(channel.middleRows(user * sizes.rx, sizes.rx) * quiet,
                  Eigen::ComputeThinU | Eigen::ComputeThinV);
    return quiet * own.matrixV() * own.matrixU().adjoint();
}

//! Puts `user_weights(user)` side by side.
template <typename UserWeights>
matrix for_all_users(const precoder_sizes& sizes, UserWeights user_weights)
{
    matrix all(sizes.tx, sizes.users * sizes.streams);
    for (int user = 0; user < sizes.users; ++user) {
        all.middleCols(user * sizes.streams, sizes.streams) = user_weights(user);
    }
    return all;
}

class plain_bd : public precoder_method
{
public:
    plain_bd(const precoder_sizes& sizes, bool power_min)
        : d_sizes(sizes), d_minimises(power_min && sizes.null_space() > sizes.rx)
    {
    }

    void design(const matrix_stack& channel, float, precoding& result) override
    {
        for (int k = 0; k < channel.subcarriers(); ++k) {
            const matrix h = dense_matrix(channel, k);
            matrix f = for_all_users(d_sizes, [&](int user) -> matrix {
                return quiet_directions(d_sizes, h, user, 0).leftCols(d_sizes.streams);
            });
            if (d_minimises) { // H⁺HF
                f = svd(h, Eigen::ComputeThinU | Eigen::ComputeThinV).solve(h * f);
            }
            set_matrix(result.weights, k, f);
        }
    }

private:
    precoder_sizes d_sizes;
    bool d_minimises;
};

class plain_matched : public precoder_method
{
public:
    explicit plain_matched(const link_config& config)
        : d_sizes(config),
          d_mixing(dense_matrix(matched_mixing(config.codebook(), d_sizes.rx), 0))
    {
    }

    void design(const matrix_stack& channel, float, precoding& result) override
    {
        for (int k = 0; k < channel.subcarriers(); ++k) {
            const matrix h = dense_matrix(channel, k);
            const matrix f = for_all_users(d_sizes, [&](int user) -> matrix {
                return matched_directions(d_sizes, h, user, 0) * d_mixing;
            });
            set_matrix(result.weights, k, f);
        }
    }

private:
    precoder_sizes d_sizes;
    matrix d_mixing;
};

//! regularization.cc has the formula.
class plain_regularized : public precoder_method
{
public:
    plain_regularized(const link_config& config, method_ptr bd)
        : d_config(config), d_sizes(config), d_bd(std::move(bd))
    {
    }

    void
    design(const matrix_stack& channel, float noise_power, precoding& result) override
    {
        d_bd->design(channel, 0, result);
        std::vector<matrix> strict;
        std::vector<matrix> relaxed;
        double budget = 0;
        double spent = 0;
        for (int k = 0; k < channel.subcarriers(); ++k) {
            const matrix h = dense_matrix(channel, k);
            const matrix f = dense_matrix(result.weights, k);
            strict.push_back(heard_part(h, f, 0));
            relaxed.push_back(heard_part(h, f, regulariser(d_config, noise_power)));
            budget += strict.back().squaredNorm();
            spent += relaxed.back().squaredNorm();
        }
        const double scale = spent > 0 ? std::sqrt(budget / spent) : 0;
        for (int k = 0; k < channel.subcarriers(); ++k) {
            set_matrix(result.weights,
                       k,
                       dense_matrix(result.weights, k) - strict[k] + scale * relaxed[k]);
        }
    }

private:
    //! N(α)·N(0)ᴴ·F
    matrix heard_part(const matrix& h, const matrix& f, double alpha) const
    {
        return for_all_users(d_sizes, [&](int user) -> matrix {
            const matrix own = f.middleCols(user * d_sizes.streams, d_sizes.streams);
            const matrix shares = matched_directions(d_sizes, h, user, 0).adjoint() * own;
            return matched_directions(d_sizes, h, user, alpha) * shares;
        });
    }

    link_config d_config;
    precoder_sizes d_sizes;
    method_ptr d_bd;
};

} // namespace

method_ptr make_plain_bd(const precoder_sizes& sizes, bool power_min)
{
    return std::make_unique<plain_bd>(sizes, power_min);
}

method_ptr make_plain_matched(const link_config& config, const bd_maker& /*bd*/)
{
    return std::make_unique<plain_matched>(config);
}

method_ptr make_plain_regularized(const link_config& config, const bd_maker& bd)
{
    return std::make_unique<plain_regularized>(config, bd());
}

} // namespace gr::gsfim::core
