// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/ldpc/graph_decoder.h"
#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

namespace gr::gsfim::core::ldpc {
namespace {

class sum_product_decoder : public graph_decoder
{
public:
    explicit sum_product_decoder(const lifted_graph& graph) : d_channel(graph.bits())
    {
        const int z = graph.lifting();
        for (int row = 0; row < graph.rows(); ++row) {
            for (int i = 0; i < z; ++i) {
                std::vector<edge>& check = d_checks.emplace_back();
                for (const circulant& block : graph.row(row)) {
                    check.push_back({ block.column * z + (i + block.shift) % z, 0 });
                }
            }
        }
    }

    void start(span<const float> llrs) override
    {
        for (auto& check : d_checks) {
            for (edge& each : check) {
                each.message = 0;
            }
        }
        d_channel.assign(llrs.begin(), llrs.end());
        sum_at_bits();
    }

    void iterate() override
    {
        std::vector<double> means; // of (−1)^bit, which multiply under XOR
        for (auto& check : d_checks) {
            means.clear();
            for (const edge& each : check) {
                means.push_back(-std::tanh((d_sums[each.bit] - each.message) / 2));
            }
            for (size_t to = 0; to < check.size(); ++to) {
                double product = 1 - 1e-15; // keeps the message finite
                for (size_t from = 0; from < check.size(); ++from) {
                    product *= from == to ? 1 : means[from];
                }
                check[to].message = std::log((1 - product) / (1 + product));
            }
        }
        sum_at_bits();
    }

    bool has_codeword() const override
    {
        return std::all_of(d_checks.begin(), d_checks.end(), [&](const auto& check) {
            const auto is_one = [&](const edge& each) { return d_sums[each.bit] > 0; };
            return std::count_if(check.begin(), check.end(), is_one) % 2 == 0;
        });
    }

    void posteriors(span<float> llrs) const override
    {
        std::copy_n(d_sums.begin(), llrs.size(), llrs.begin());
    }

private:
    struct edge {
        int bit;
        double message; //!< from the check to the bit
    };

    void sum_at_bits()
    {
        d_sums = d_channel;
        for (const auto& check : d_checks) {
            for (const edge& each : check) {
                d_sums[each.bit] += each.message;
            }
        }
    }

    std::vector<std::vector<edge>> d_checks;
    std::vector<double> d_channel;
    std::vector<double> d_sums;
};

} // namespace

std::unique_ptr<graph_decoder> make_sum_product_decoder(const lifted_graph& graph)
{
    return std::make_unique<sum_product_decoder>(graph);
}

} // namespace gr::gsfim::core::ldpc
