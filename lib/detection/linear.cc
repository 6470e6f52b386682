// SPDX-License-Identifier: GPL-3.0-or-later

// The textbook's linear detectors: zero forcing (ZF) and unbiased MMSE. After the
// equaliser each entry is taken to have independent Gaussian noise, and the likeliest
// codeword wins.

#include "detection/ep/plain_posterior.h"
#include "detection/plain_detector.h"
#include <algorithm>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

class linear_detector : public plain_detector
{
public:
    linear_detector(const link_config& config, bool is_mmse)
        : plain_detector(config), d_is_mmse(is_mmse)
    {
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        plain_detector::set_channel(channel, noise_power);
        d_equalisers.clear();
        for (const model& each : models()) {
            d_equalisers.push_back(equaliser_of(each));
        }
    }

private:
    //! It turns H̆ᴴy into the unbiased estimate r = s + CN(0, v).
    struct equaliser {
        Eigen::MatrixXcd filter;
        Eigen::VectorXd variances;
    };

    equaliser equaliser_of(const model& channel) const
    {
        // Far below any gain that carries a bit. It keeps a singular channel finite.
        constexpr double negligible = 1e-9;
        Eigen::MatrixXcd loaded = channel.gram;
        loaded.diagonal().array() +=
            d_is_mmse ? channel.noise_power / book().entry_power() : negligible;
        Eigen::MatrixXcd filter =
            loaded.llt().solve(Eigen::MatrixXcd::Identity(loaded.rows(), loaded.cols()));
        Eigen::VectorXd variances(filter.rows());
        for (Eigen::Index j = 0; j < filter.rows(); ++j) {
            const double bias = channel.gram.col(j).dot(filter.col(j)).real();
            variances[j] =
                channel.noise_power * filter(j, j).real() / std::max(bias, negligible);
            // The filter is Hermitian, so decide() takes its columns for its rows.
            filter.col(j) /= std::max(bias, negligible);
        }
        return { filter, variances };
    }

    Eigen::VectorXcd decide(const problem& p, span<float> llrs) override
    {
        const equaliser& own = d_equalisers[p.index];
        const plain_posterior posterior(
            book(), own.filter.adjoint().lazyProduct(p.matched), own.variances);
        if (!llrs.empty()) {
            posterior.write_llrs(llrs);
        }
        return posterior.decision;
    }

    bool d_is_mmse;
    std::vector<equaliser> d_equalisers;
};

} // namespace

algorithm_ptr make_zf(const link_config& config, const detector_settings& /*settings*/)
{
    return std::make_unique<linear_detector>(config, false);
}

algorithm_ptr make_mmse(const link_config& config, const detector_settings& /*settings*/)
{
    return std::make_unique<linear_detector>(config, true);
}

} // namespace gr::gsfim::core
