// SPDX-License-Identifier: GPL-3.0-or-later

// Ordered block MMSE (OB-MMSE) detection: the paper's Algorithm 1. Numbers in comments
// are its steps.

#include "detection/plain_detector.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The support that these index bits choose. The lowest bits index the subcarrier table.
support support_at(const codebook& book, uint64_t index)
{
    support entries;
    const pattern subcarriers = book.subcarriers().at(index % book.subcarriers().size());
    index /= book.subcarriers().size();
    for (const int f : active_in(subcarriers)) {
        for (const int a :
             active_in(book.antennas().at(index % book.antennas().size()))) {
            entries.push_back(f * book.antennas().positions() + a);
        }
        index /= book.antennas().size();
    }
    return entries;
}

class plain_obmmse : public plain_detector
{
public:
    plain_obmmse(const link_config& config, const detector_settings& settings)
        : plain_detector(config),
          d_factor(settings.threshold),
          d_supports(size_t{ 1 } << book().index_bits()),
          d_weights(d_supports.size()),
          d_order(d_supports.size())
    {
        for (size_t i = 0; i < d_supports.size(); ++i) {
            d_supports[i] = support_at(book(), i);
        }
    }

private:
    Eigen::VectorXcd decide(const problem& p, span<float> /*llrs*/) override
    {
        const double threshold =
            d_factor * double(p.y.size()) * p.channel.noise_power; // 1
        const Eigen::VectorXcd z =
            p.matched.array() /
            p.channel.gram.diagonal().real().array().max(min_noise_power); // 2
        for (size_t i = 0; i < d_supports.size(); ++i) {                   // 3
            d_weights[i] = 0;
            for (const int j : d_supports[i]) {
                d_weights[i] += std::norm(z[j]);
            }
        }
        std::iota(d_order.begin(), d_order.end(), 0);
        std::sort(d_order.begin(), d_order.end(), [&](int a, int b) { // 4
            return d_weights[a] > d_weights[b];
        });

        Eigen::VectorXcd s;
        Eigen::VectorXcd best;
        double best_residual = INFINITY;
        for (const int i : d_order) {
            solve_on(d_supports[i], p, p.channel.noise_power, s); // 7
            const double d = residual(p, s);
            if (d < threshold) { // 8
                return s;
            }
            if (d < best_residual) { // 15
                best = s;
                best_residual = d;
            }
        }
        return best;
    }

    double d_factor;
    std::vector<support> d_supports;
    std::vector<double> d_weights;
    std::vector<int> d_order;
};

} // namespace

algorithm_ptr make_plain_obmmse(const link_config& config,
                                const detector_settings& settings)
{
    return std::make_unique<plain_obmmse>(config, settings);
}

} // namespace gr::gsfim::core
