// SPDX-License-Identifier: GPL-3.0-or-later

// Expectation propagation (EP). A Gaussian prior with precision λ and mean γ/λ stands in
// for the codebook, and is refined until it has the moments of the exact posterior.

#include "detection/ep/plain_posterior.h"
#include "detection/ep/tuning.h"
#include "detection/plain_detector.h"
#include <algorithm>
#include <cmath>
#include <memory>

namespace gr::gsfim::core {
namespace {

class plain_ep : public plain_detector
{
public:
    plain_ep(const link_config& config, const detector_settings& settings)
        : plain_detector(config), d_iterations(*settings.iterations), d_tuning(config, {})
    {
    }

private:
    Eigen::VectorXcd decide(const problem& p, span<float> llrs) override
    {
        const double noise = p.channel.noise_power;
        const double outside = energy_outside_range(p);
        Eigen::VectorXcd gamma = Eigen::VectorXcd::Zero(book().entries());
        Eigen::ArrayXd lambda =
            Eigen::ArrayXd::Constant(book().entries(), 1 / book().entry_power());
        Eigen::VectorXcd best;
        double best_excess = INFINITY;

        for (int t = 0; t < d_iterations; ++t) {
            // The Gaussian posterior, and the cavity distribution r = s + CN(0, v).
            const Eigen::MatrixXcd sigma = inverse(p.channel.gram / noise, lambda);
            const Eigen::VectorXcd mu = sigma * (p.matched / noise + gamma);
            const Eigen::ArrayXd d = shared(sigma.diagonal().real());
            const Eigen::ArrayXd v = 1 / (1 / d - lambda).max(1e-9);
            const Eigen::VectorXcd r = v * (mu.array() / d - gamma.array());

            const plain_posterior exact(book(), r, v);
            const double misfit = (residual(p, exact.decision) - outside) / noise;
            const double excess =
                (misfit - d_tuning.dimensions) / std::sqrt(d_tuning.dimensions);
            if (excess <= best_excess) {
                best = exact.decision;
                best_excess = excess;
                if (is_sure(excess, exact.variances.sum())) {
                    break;
                }
            }

            const double floor =
                std::min(d_tuning.first_floor + d_tuning.floor_step * float(t),
                         d_tuning.last_floor);
            const Eigen::ArrayXd w = shared(exact.variances.array().max(floor * v))
                                         .min(ep_tuning::ceiling * v);
            lambda += d_tuning.damping * (1 / w - 1 / v - lambda);
            gamma.array() += d_tuning.damping *
                             (exact.means.array() / w - r.array() / v - gamma.array());
        }
        if (!llrs.empty()) {
            write_llrs(p, best, best_excess, llrs);
        }
        return best;
    }

    static Eigen::MatrixXcd inverse(Eigen::MatrixXcd matrix,
                                    const Eigen::ArrayXd& added_diagonal)
    {
        matrix.diagonal().array() += added_diagonal;
        return matrix.llt().solve(
            Eigen::MatrixXcd::Identity(matrix.rows(), matrix.cols()));
    }

    //! Replaces each value by its group's mean.
    Eigen::ArrayXd shared(Eigen::ArrayXd values) const
    {
        const Eigen::Index size = values.size() / d_tuning.groups;
        for (Eigen::Index first = 0; first < values.size(); first += size) {
            values.segment(first, size) = values.segment(first, size).mean();
        }
        return values;
    }

    //! With more receive than virtual antennas, part of y is noise whatever was sent.
    static double energy_outside_range(const problem& p)
    {
        if (p.y.size() <= p.matched.size()) {
            return 0;
        }
        const Eigen::MatrixXcd least_squares =
            inverse(p.channel.gram, Eigen::ArrayXd::Constant(p.matched.size(), 1e-9));
        return p.y.squaredNorm() - p.matched.dot(least_squares * p.matched).real();
    }

    bool is_sure(double excess, double variance) const
    {
        return excess < ep_tuning::max_excess &&
               variance <
                   d_tuning.sure_variance * std::exp2(-d_tuning.excess_weight * excess);
    }

    //! One more step, from a narrow prior around the decision and with a variance per
    //! entry.
    void write_llrs(const problem& p,
                    const Eigen::VectorXcd& decision,
                    double excess,
                    span<float> llrs) const
    {
        const double rho = d_tuning.soft_regulariser;
        const Eigen::MatrixXcd filter =
            inverse(p.channel.gram, Eigen::ArrayXd::Constant(decision.size(), rho));
        const Eigen::MatrixXcd response = filter * p.channel.gram;
        const Eigen::ArrayXd own = response.diagonal().real().array().max(1e-9);
        const Eigen::ArrayXd crosstalk =
            1 - own.square() / response.rowwise().squaredNorm().array().max(own.square());
        const double caution =
            d_tuning.caution + d_tuning.caution_per_excess * std::max(0.0, excess);

        const Eigen::VectorXcd correction = filter * p.matched - response * decision;
        const Eigen::VectorXcd r = decision.array() + correction.array() / own;
        const Eigen::ArrayXd v =
            p.channel.noise_power / rho * (1 - own) / own * (1 + caution * crosstalk);
        plain_posterior(book(), r, v).write_llrs(llrs);
    }

    int d_iterations;
    ep_tuning d_tuning;
};

} // namespace

algorithm_ptr make_plain_ep(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<plain_ep>(config, settings);
}

} // namespace gr::gsfim::core
