// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"
#include "base/frequency_shift.h"
#include "base/signal_math.h"
#include "channel/jakes_process.h"
#include "channel/path_gains.h"
#include "channel/settings_checks.h"
#include <gnuradio/gsfim/core/random.h>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! A plane wave between two linear arrays, whose antennas are half a wavelength apart.
struct ray {
    double departure; // in radians from broadside
    double arrival;
    double turns; // its phase, in cycles

    //! Adds it, times \p gain, to \p rx rows of a path's matrix.
    void add(sample gain, matrix_stack& gains, int path, int first_row, int rx) const
    {
        const std::complex<double> across_user = phasor(std::sin(arrival) / 2);
        for (int tx = 0; tx < gains.columns(); ++tx) {
            std::complex<double> wave = phasor(turns + tx * std::sin(departure) / 2);
            for (int r = 0; r < rx; ++r, wave = times(wave, across_user)) {
                gains(path, first_row + r, tx) += gain * sample(wave);
            }
        }
    }
};

//! The exponential correlation model: of values that lie \p stride apart, those at a
//! distance d get the correlation \p correlation to the power d.
void correlate(sample* first, int count, int stride, float correlation)
{
    const float own = std::sqrt(1 - correlation * correlation);
    for (int i = 1; i < count; ++i) {
        first[i * stride] =
            correlation * first[(i - 1) * stride] + own * first[i * stride];
    }
}

class random_gains : public path_gains
{
public:
    random_gains(const link_config& config,
                 const channel_settings& settings,
                 const delay_profile& profile)
        : d_settings(settings),
          d_users(config.users()),
          d_rx(config.rx_antennas()),
          d_is_geometric(profile.name == "few-path"),
          d_is_flat(profile.delays_ns.empty()),
          d_first_share(d_is_flat ? 1 : profile.shares().front()),
          d_motion((d_is_flat ? config.data_subcarriers() : profile.delays_ns.size()) *
                       d_users * (d_is_geometric ? 1 : d_rx * config.tx_antennas()),
                   settings.seed)
    {
        if (d_is_geometric && is_correlated(settings)) {
            refuse("in the few-path channel the angles set the antennas' correlation. "
                   "Leave it out, or choose another channel.");
        }
        if (settings.doppler_hz > 0) {
            d_motion.require_size();
        }
    }

    void require_motion() const override { d_motion.require_size(); }

    void draw(fading_instant when, matrix_stack& gains) const override
    {
        if (d_is_geometric) {
            draw_rays(when, gains);
        } else {
            fade(when, gains.view().values());
            correlate_antennas(gains);
        }
        if (d_settings.k_factor_db) {
            add_line_of_sight(when, gains);
        }
    }

private:
    //! A channel made with a Doppler shift of 0 is one cheap Gaussian draw. If the shift
    //! is then raised, that cross-fades into the Jakes process as fast as J0 falls at
    //! first, so the channel neither jumps nor loses power.
    void fade(fading_instant when, span<sample> values) const
    {
        const double angle =
            d_settings.doppler_hz > 0 ? M_PI / 2 : M_PI * M_SQRT2 * when.cycles;
        if (angle > 0) {
            d_motion.draw(when, values);
        }
        if (angle < M_PI / 2) {
            if (angle > 0) {
                scale_values({ values.data(), values.size(), 1 }, float(std::sin(angle)));
            }
            random_draw(d_settings.seed, random_purpose::fading, when.draw)
                .add_gaussian(float(std::pow(std::cos(angle), 2)), values);
        }
    }

    //! Their angles and phases are uniform, and hold for a whole draw.
    std::vector<ray> rays(random_purpose purpose, uint64_t draw, size_t count) const
    {
        std::vector<sample> points(3 * count);
        random_draw(d_settings.seed, purpose, draw).add_gaussian(1, points);
        std::vector<ray> result(count);
        for (size_t i = 0; i < count; ++i) {
            result[i] = { std::arg(points[3 * i]),
                          std::arg(points[3 * i + 1]),
                          std::arg(points[3 * i + 2]) / (2 * M_PI) };
        }
        return result;
    }

    void draw_rays(fading_instant when, matrix_stack& gains) const
    {
        std::vector<sample> strengths(size_t(gains.subcarriers()) * d_users);
        fade(when, strengths);
        const auto all = rays(random_purpose::rays, when.draw, strengths.size());
        for (size_t i = 0; i < all.size(); ++i) {
            all[i].add(
                strengths[i], gains, int(i / d_users), int(i % d_users) * d_rx, d_rx);
        }
    }

    void correlate_antennas(matrix_stack& gains) const
    {
        const auto tx = float(d_settings.tx_correlation);
        const auto rx = float(d_settings.rx_correlation);
        for (int path = 0; path < gains.subcarriers(); ++path) {
            for (int row = 0; row < gains.rows() && tx != 0; ++row) {
                correlate(gains.matrix(path) + row, gains.columns(), gains.rows(), tx);
            }
            for (int run = 0; run < gains.columns() * d_users && rx != 0; ++run) {
                correlate(gains.matrix(path) + run * d_rx, d_rx, 1, rx);
            }
        }
    }

    //! The Rician component. It has the first path's delay, and so is on every subcarrier
    //! alike.
    void add_line_of_sight(fading_instant when, matrix_stack& gains) const
    {
        const double factor = std::pow(10, *d_settings.k_factor_db / 10);
        for (sample& value : gains.view().values()) {
            value *= float(1 / std::sqrt(factor + 1));
        }
        const auto amplitude = float(std::sqrt(factor / (factor + 1) / d_first_share));
        auto direct = rays(random_purpose::line_of_sight, when.draw, d_users);
        for (int user = 0; user < d_users; ++user) {
            direct[user].turns += when.cycles * std::cos(direct[user].arrival);
            for (int path = 0; path < (d_is_flat ? gains.subcarriers() : 1); ++path) {
                direct[user].add(amplitude, gains, path, user * d_rx, d_rx);
            }
        }
    }

    channel_settings d_settings;
    int d_users;
    int d_rx;
    bool d_is_geometric;
    bool d_is_flat;
    double d_first_share;
    jakes_process d_motion;
};

} // namespace

std::unique_ptr<path_gains> make_random_gains(const link_config& config,
                                              const channel_settings& settings,
                                              const delay_profile& profile)
{
    return std::make_unique<random_gains>(config, settings, profile);
}

} // namespace gr::gsfim::core
