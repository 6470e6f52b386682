// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "channel/path_gains.h"
#include "channel/settings_checks.h"
#include <memory>

namespace gr::gsfim::core {
namespace {

class fixed_gains : public path_gains
{
public:
    void draw(fading_instant /*when*/, matrix_stack& gains) const override
    {
        for (int row = 0; row < gains.rows(); ++row) {
            gains(0, row, row % gains.columns()) = 1;
        }
    }

    void require_motion() const override
    {
        refuse("the awgn channel does not fade, so it takes no Doppler shift.");
    }
};

} // namespace

std::unique_ptr<path_gains> make_fixed_gains(const link_config& config,
                                             const channel_settings& settings)
{
    if (const int rows = config.channel_shape().rows; rows < config.tx_antennas()) {
        refuse("the awgn channel connects each transmit antenna to a receive antenna of "
               "its own, and there are {} for {}. Add receive antennas, or choose a "
               "fading channel such as rayleigh.",
               rows,
               config.tx_antennas());
    }
    if (settings.doppler_hz > 0 || settings.k_factor_db || is_correlated(settings)) {
        refuse("the awgn channel does not fade. Leave out the Doppler shift, the Rician "
               "factor and the correlations.");
    }
    return std::make_unique<fixed_gains>();
}

} // namespace gr::gsfim::core
