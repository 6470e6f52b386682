// SPDX-License-Identifier: GPL-3.0-or-later
// A user's own precoder: its weights are checked, and scaled to the link's power.

#include "base/checks.h"
#include "precoding/method.h"
#include <cmath>
#include <complex>
#include <memory>
#include <utility>

namespace gr::gsfim::core {
namespace {

class custom_method : public precoder_method
{
public:
    explicit custom_method(link_config config) : d_config(std::move(config)) {}

    void
    design(const matrix_stack& channel, float noise_power, precoding& result) override
    {
        matrix_stack weights =
            (*d_config.parameters().custom)(d_config, channel, noise_power);
        weights.require_shape(result.weights.shape(), "custom precoder's weights");
        if (!weights.is_finite()) {
            refuse("the custom precoder returned a weight that is NaN or infinite.");
        }
        if (const double energy = total_energy(weights); energy > 0) {
            const double scale =
                std::sqrt(weights.subcarriers() * double(weights.columns()) / energy);
            for (sample& weight : weights.view().values()) {
                weight = sample(scale * std::complex<double>(weight));
            }
        }
        result.weights = std::move(weights);
    }

private:
    link_config d_config;
};

} // namespace

method_ptr make_custom_precoder(const link_config& config, const bd_maker& /*bd*/)
{
    return std::make_unique<custom_method>(config);
}

} // namespace gr::gsfim::core
