// SPDX-License-Identifier: GPL-3.0-or-later

// The iterative receiver's EP on dense matrices, one subblock at a time.

#include "detection/ep/plain_posterior.h"
#include "detection/iterative/siso_detector.h"
#include "detection/plain_detector.h"
#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

class plain_siso_ep : public siso_detector, private plain_detector
{
public:
    explicit plain_siso_ep(const link_config& config)
        : plain_detector(config),
          d_group_size(config.is_rotated() ? book().entries() : config.virtual_antennas())
    {
    }

    void learn_channel(const_signal_view channel, float noise_power) override
    {
        set_channel(channel, noise_power);
    }

    void decide(const_signal_view received, span<uint8_t> bits) override
    {
        run(received, {}, { bits, {}, {} });
    }

    void
    pass(const_signal_view received, span<const float> priors, span<float> llrs) override
    {
        std::vector<uint8_t> bits(llrs.size());
        run(received, priors, { bits, llrs, {} });
    }

private:
    //! The prior CN(p, 1/λ), and the cavity distribution under it: r = s + CN(0, v).
    struct state {
        Eigen::ArrayXcd p;
        Eigen::ArrayXd lambda;
        Eigen::ArrayXcd r;
        Eigen::ArrayXd v;
    };

    void run(const_signal_view received,
             span<const float> priors,
             const detection_output& output)
    {
        d_states.resize(received.items());
        d_priors = priors;
        d_subblock = 0;
        detect(received, output);
    }

    Eigen::VectorXcd decide(const problem& given, span<float> llrs) override
    {
        const size_t bits = d_priors.empty() ? 0 : book().bits();
        const span<const float> priors = d_priors.subspan(d_subblock * bits, bits);
        state& own = d_states[d_subblock++];
        if (priors.empty()) {
            own.p.setZero(book().entries());
            own.lambda.setConstant(book().entries(), 1 / book().entry_power());
        } else {
            update_prior(plain_posterior(book(), own.r, own.v, priors), own);
        }
        observe(given, own);
        const plain_posterior exact(book(), own.r, own.v, priors);
        for (size_t i = 0; i < llrs.size(); ++i) {
            const double extrinsic =
                exact.llrs[Eigen::Index(i)] - (priors.empty() ? 0 : priors[i]);
            llrs[i] = std::clamp(float(extrinsic), -detector::max_llr, detector::max_llr);
        }
        return exact.decision;
    }

    //! The LMMSE estimate, with each entry's own prior taken out again.
    static void observe(const problem& given, state& own)
    {
        Eigen::MatrixXcd regularised = given.channel.gram;
        regularised.diagonal().array() += given.channel.noise_power * own.lambda;
        const Eigen::LLT<Eigen::MatrixXcd> filter(regularised);
        const Eigen::ArrayXd gain = Eigen::MatrixXcd(filter.solve(given.channel.gram))
                                        .diagonal()
                                        .real()
                                        .cwiseMax(siso_tuning::least_gain)
                                        .cwiseMin(siso_tuning::most_gain);
        const Eigen::VectorXcd correction =
            filter.solve(given.matched - given.channel.gram * own.p.matrix());
        own.r = own.p + correction.array() / gain;
        own.v = (1 - gain) / (gain * own.lambda);
    }

    //! Moves the prior towards the Gaussian that, times the observation, has the
    //! posterior's means and its mean variance w.
    void update_prior(const plain_posterior& exact, state& own) const
    {
        const Eigen::ArrayXd observed = shared(1 / own.v);
        const Eigen::ArrayXd w = shared(exact.variances)
                                     .max(d_tuning.floor / observed)
                                     .min(d_tuning.ceiling / observed);
        const Eigen::ArrayXd seen = (w / own.v).min(d_tuning.ceiling);
        const Eigen::ArrayXd kept = (1 - d_tuning.damping) * own.lambda;
        const Eigen::ArrayXd added = d_tuning.damping * (1 / w - observed);
        own.lambda = kept + added;
        own.p =
            (kept * own.p + added * (exact.means.array() - seen * own.r) / (1 - seen)) /
            own.lambda;
    }

    //! Replaces each value by the mean over the entries that a rotation mixes.
    Eigen::ArrayXd shared(Eigen::ArrayXd values) const
    {
        for (Eigen::Index first = 0; first < values.size(); first += d_group_size) {
            values.segment(first, d_group_size) =
                values.segment(first, d_group_size).mean();
        }
        return values;
    }

    siso_tuning d_tuning;
    int d_group_size;
    std::vector<state> d_states;
    span<const float> d_priors;
    size_t d_subblock = 0;
};

} // namespace

std::unique_ptr<siso_detector> make_plain_siso_ep(const link_config& config)
{
    return std::make_unique<plain_siso_ep>(config);
}

} // namespace gr::gsfim::core
