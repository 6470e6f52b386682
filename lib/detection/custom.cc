// SPDX-License-Identifier: GPL-3.0-or-later
// A user's own detector: its results are checked, and completed.

#include "base/checks.h"
#include "detection/algorithm.h"
#include "mapping/hard_llrs.h"
#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <utility>

namespace gr::gsfim::core {
namespace {

class custom_algorithm : public detection_algorithm
{
public:
    custom_algorithm(link_config config, std::shared_ptr<const custom_detector> detector)
        : d_config(std::move(config)), d_detector(std::move(detector))
    {
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        d_channel = matrix_stack({ int(channel.items()) * d_config.subblock_size(),
                                   d_config.rx_antennas(),
                                   d_config.virtual_antennas() });
        std::copy(channel.values().begin(), channel.values().end(), d_channel.matrix(0));
        d_noise_power = noise_power;
    }

    void detect(const_signal_view received, const detection_output& output) override
    {
        if (received.items() == 0) {
            return;
        }
        const detection_result found =
            (*d_detector)({ d_config,
                            { received.item(0),
                              received.items() * d_config.subblock_size(),
                              d_config.rx_antennas() },
                            d_channel,
                            d_noise_power });
        require_valid(found, output.bits.size());
        for (size_t i = 0; i < output.bits.size(); ++i) {
            output.bits[i] =
                found.bits.empty() ? uint8_t(found.llrs[i] > 0) : found.bits[i];
        }
        if (output.llrs.empty()) {
            return;
        }
        if (found.llrs.empty()) {
            hard_llrs(output.bits, output.llrs);
        }
        std::transform(
            found.llrs.begin(), found.llrs.end(), output.llrs.begin(), [](float llr) {
                return std::clamp(llr, -detector::max_llr, detector::max_llr);
            });
    }

private:
    void require_valid(const detection_result& found, size_t count) const
    {
        const auto require_size = [&](const char* what, size_t size) {
            if (size != count) {
                refuse("expected {} {} from the detector, {} for each subblock; got {}.",
                       count,
                       what,
                       d_config.bits_per_subblock(),
                       size);
            }
        };
        if (!found.bits.empty() || found.llrs.empty()) {
            require_size("bits", found.bits.size());
        }
        if (!found.llrs.empty()) {
            require_size("LLRs", found.llrs.size());
        }
        for (const uint8_t bit : found.bits) {
            if (bit > 1) {
                refuse("expected bits from the detector, each 0 or 1; got {}.", bit);
            }
        }
        if (std::any_of(found.llrs.begin(), found.llrs.end(), [](float llr) {
                return std::isnan(llr);
            })) {
            refuse("the detector returned an LLR that is NaN.");
        }
    }

    link_config d_config;
    std::shared_ptr<const custom_detector> d_detector;
    matrix_stack d_channel;
    float d_noise_power = 0;
};

} // namespace

algorithm_ptr make_custom_detector(const link_config& config,
                                   const detector_settings& settings)
{
    return std::make_unique<custom_algorithm>(config, settings.custom);
}

} // namespace gr::gsfim::core
