// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoder_workload.h"
#include <Eigen/SVD>
#include <algorithm>
#include <memory>

namespace gr::gsfim::bench {
namespace {

using matrix = Eigen::MatrixXcf;

// Only the SVDs are timed. A large link would take minutes, so a pass ends early, and its
// time is scaled up to all subcarriers.
template <typename Svd>
class timed_svd : public precoder_job
{
public:
    precoder_timing run(const precoder_workload& load) override
    {
        constexpr double enough_seconds = 0.03;
        precoder_timing result{ 0, 0 };
        int done = 0;
        while (done < load.channel.subcarriers() && result.seconds < enough_seconds) {
            for (int user = 0; user < load.config.users(); ++user) {
                add_user(load, done, user, result);
            }
            ++done;
        }
        result.seconds *= double(load.channel.subcarriers()) / done;
        return result;
    }

private:
    void add_user(const precoder_workload& load, int k, int user, precoder_timing& result)
    {
        const int tx = load.config.tx_antennas();
        const int streams = load.config.virtual_antennas();
        const int above = user * load.config.rx_antennas();
        const int below = load.channel.rows() - above - load.config.rx_antennas();
        const auto channel = matrix::Map(load.channel.matrix(k), load.channel.rows(), tx);
        matrix others(above + below, tx);
        others.topRows(above) = channel.topRows(above);
        others.bottomRows(below) = channel.bottomRows(below);
        // Eigen 5 prefers the option as a template argument, which Eigen 3.4 lacks.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
        result.seconds +=
            least_seconds(1, [&] { d_svd.compute(others, Eigen::ComputeFullV); });
#pragma GCC diagnostic pop

        const auto own =
            matrix::Map(load.weights.matrix(k) + user * streams * tx, tx, streams);
        const matrix outside =
            d_svd.matrixV().leftCols(others.rows()).adjoint().lazyProduct(own);
        result.difference =
            std::max<double>(*result.difference, outside.colwise().norm().maxCoeff());
    }

    Svd d_svd;
};

} // namespace

std::unique_ptr<precoder_job> jacobi_svd_update()
{
    return std::make_unique<timed_svd<Eigen::JacobiSVD<matrix>>>();
}

std::unique_ptr<precoder_job> bdc_svd_update()
{
    return std::make_unique<timed_svd<Eigen::BDCSVD<matrix>>>();
}

} // namespace gr::gsfim::bench
