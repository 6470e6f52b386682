// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/trellis.h"
#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

namespace gr::gsfim::core {
namespace {

class plain_trellis_decoder : public trellis_decoder
{
public:
    size_t viterbi(span<const int8_t> inputs, span<uint8_t> data) override
    {
        const size_t steps = inputs.size() / 2;
        std::vector<std::array<uint8_t, trellis::states>> origins(steps);
        std::array<size_t, trellis::states> costs{};
        std::fill(costs.begin() + 1, costs.end(), unreached);
        for (size_t t = 0; t < steps; ++t) {
            std::array<size_t, trellis::states> next{};
            next.fill(2 * unreached);
            for_each_branch([&](int from, int /*input*/, int to, int bits) {
                const size_t cost = costs[from] +
                                    contradiction(inputs[2 * t], bits >> 1) +
                                    contradiction(inputs[2 * t + 1], bits & 1);
                if (cost <= next[to]) {
                    next[to] = cost;
                    origins[t][to] = uint8_t(from);
                }
            });
            costs = next;
        }
        for (size_t t = steps, state = 0; t-- > 0; state = origins[t][state]) {
            if (t < data.size()) {
                data[t] = state & 1;
            }
        }
        return costs[0];
    }

    void bcjr(span<float> llrs, span<float> data_llrs) override
    {
        const size_t steps = llrs.size() / 2;
        for (float& llr : llrs) {
            llr = std::clamp(llr, -max_bcjr_input, max_bcjr_input);
        }
        const auto gamma = [&](size_t t, int bits) {
            return std::exp(double(llrs[2 * t]) * (bits >> 1) +
                            double(llrs[2 * t + 1]) * (bits & 1));
        };
        std::vector<probabilities> alpha(steps + 1, probabilities{});
        alpha[0][0] = 1;
        for (size_t t = 0; t < steps; ++t) {
            for_each_branch([&](int from, int /*input*/, int to, int bits) {
                alpha[t + 1][to] += alpha[t][from] * gamma(t, bits);
            });
            normalise(alpha[t + 1]);
        }
        probabilities beta = { 1 };
        for (size_t t = steps; t-- > 0;) {
            probabilities earlier{};
            double sums[3][2] = {}; // of the two coded bits and the input, by their value
            for_each_branch([&](int from, int input, int to, int bits) {
                const double rest = gamma(t, bits) * beta[to];
                earlier[from] += rest;
                sums[0][bits >> 1] += alpha[t][from] * rest;
                sums[1][bits & 1] += alpha[t][from] * rest;
                sums[2][input] += alpha[t][from] * rest;
            });
            llrs[2 * t] = log_ratio(sums[0]) - llrs[2 * t];
            llrs[2 * t + 1] = log_ratio(sums[1]) - llrs[2 * t + 1];
            if (t < data_llrs.size()) {
                data_llrs[t] = log_ratio(sums[2]);
            }
            beta = earlier;
            normalise(beta);
        }
    }

private:
    using probabilities = std::array<double, trellis::states>;
    static constexpr size_t unreached = size_t{ 1 } << 30;

    template <typename Visit>
    static void for_each_branch(Visit visit)
    {
        for (int from = 0; from < trellis::states; ++from) {
            for (const int input : { 0, 1 }) {
                visit(from,
                      input,
                      (2 * from + input) % trellis::states,
                      trellis::output(from, input));
            }
        }
    }

    static size_t contradiction(int input, int bit)
    {
        return std::max(0, bit != 0 ? -input : input);
    }

    static void normalise(probabilities& values)
    {
        const double sum = std::accumulate(values.begin(), values.end(), 0.0);
        for (double& value : values) {
            value /= sum;
        }
    }

    static float log_ratio(const double (&sums)[2])
    {
        return float(std::log((sums[1] + DBL_MIN) / (sums[0] + DBL_MIN)));
    }
};

} // namespace

std::unique_ptr<trellis_decoder> make_plain_trellis_decoder()
{
    return std::make_unique<plain_trellis_decoder>();
}

} // namespace gr::gsfim::core
