// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/jakes_process.h"
#include "base/checks.h"
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>

namespace gr::gsfim::core {
namespace {

//! With this many sinusoids, the autocorrelation equals J0 for lags of up to 19 Doppler
//! periods.
constexpr int sinusoids = 64;
constexpr double cycles_per_stretch = 16;
constexpr size_t cached_stretches = 4;

} // namespace

jakes_process::jakes_process(size_t processes, uint64_t seed)
    : d_processes(int(processes)), d_seed(seed)
{
}

void jakes_process::require_size() const
{
    constexpr int max_processes = 1 << 17;
    if (d_processes > max_processes) {
        refuse("a channel with a Doppler shift may have up to {} paths between all its "
               "antennas; this one has {}. Use fewer antennas, or a shorter profile.",
               max_processes,
               d_processes);
    }
}

void jakes_process::draw(fading_instant when, span<sample> values) const
{
    const double stretch = std::floor(when.cycles / cycles_per_stretch);
    const double fade = M_PI / 2 * (when.cycles / cycles_per_stretch - stretch);
    signal_buffer phasors(1, sinusoids);
    signal_buffer part(1, d_processes);
    std::fill(values.begin(), values.end(), sample{});
    for (const int ahead : { 0, 1 }) {
        const double share = ahead == 0 ? std::cos(fade) : std::sin(fade);
        const double cycles = when.cycles - (stretch + ahead) * cycles_per_stretch;
        for (int m = 0; m < sinusoids; ++m) {
            const double shift = std::cos(M_PI * (m + 0.5) / sinusoids);
            phasors.view()(0, m) = sample(std::polar(share, 2 * M_PI * shift * cycles));
        }
        weights(when.draw, uint64_t(stretch) + ahead)->multiply(phasors, part);
        std::transform(values.begin(),
                       values.end(),
                       part.view().item(0),
                       values.begin(),
                       std::plus<>());
    }
}

std::shared_ptr<const matrix_stack> jakes_process::weights(uint64_t draw,
                                                           uint64_t stretch) const
{
    const std::lock_guard lock(d_mutex);
    for (const auto& cached : d_recent) {
        if (cached.draw == draw && cached.stretch == stretch) {
            return cached.weights;
        }
    }
    auto drawn = std::make_shared<matrix_stack>(stack_shape{ 1, d_processes, sinusoids });
    random_draw(d_seed, random_purpose::motion, draw << 32 ^ stretch)
        .add_gaussian(1.0F / sinusoids, drawn->view().values());
    if (d_recent.size() == cached_stretches) {
        d_recent.pop_front();
    }
    d_recent.push_back({ draw, stretch, drawn });
    return drawn;
}

} // namespace gr::gsfim::core
