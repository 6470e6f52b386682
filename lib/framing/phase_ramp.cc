// SPDX-License-Identifier: GPL-3.0-or-later

#include "framing/phase_ramp.h"
#include "base/frequency_shift.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace gr::gsfim::core {
namespace {

using overlap_list = std::vector<std::complex<double>>;

//! Calls \p visit with each subcarrier and the ramp's value there.
template <typename Visitor>
void walk_ramp(const phase_ramp& ramp, const std::vector<int>& frequencies, Visitor visit)
{
    const std::complex<double> step = phasor(ramp.per_subcarrier);
    int frequency = frequencies.front();
    std::complex<double> turn = phasor(ramp.at_dc + ramp.per_subcarrier * frequency);
    for (size_t k = 0; k < frequencies.size(); ++k) {
        for (; frequency < frequencies[k]; ++frequency) {
            turn = times(turn, step);
        }
        visit(k, turn);
    }
}

double turns_in(std::complex<double> value) { return std::arg(value) / (2 * M_PI); }

double slope_at_lag(const overlap_list& overlaps, size_t lag)
{
    std::complex<double> sum = 0;
    for (size_t k = lag; k < overlaps.size(); ++k) {
        sum += times(overlaps[k], std::conj(overlaps[k - lag]));
    }
    return turns_in(sum) / double(lag);
}

//! Newton's step towards the slope that maximises the magnitude of the overlaps' sum,
//! which must have been rotated to be real.
double newton_slope(const overlap_list& overlaps, const std::vector<int>& frequencies)
{
    double weight = 0;
    double moment = 0;
    double curvature = 0;
    double gradient = 0;
    for (size_t k = 0; k < overlaps.size(); ++k) {
        const double frequency = frequencies[k];
        weight += overlaps[k].real();
        moment += frequency * overlaps[k].real();
        curvature += frequency * frequency * overlaps[k].real();
        gradient += frequency * overlaps[k].imag();
    }
    curvature -= weight > 0 ? moment * moment / weight : 0;
    return curvature > 0 ? std::clamp(gradient / curvature / (2 * M_PI), -0.5, 0.5) : 0;
}

} // namespace

phase_ramp phase_ramp::between(const matrix_stack& from,
                               const matrix_stack& to,
                               const std::vector<int>& frequencies)
{
    overlap_list overlaps(frequencies.size());
    for (int k = 0; k < from.subcarriers(); ++k) {
        sample sum = 0;
        for (int entry = 0; entry < from.rows() * from.columns(); ++entry) {
            sum += times(to.matrix(k)[entry], std::conj(from.matrix(k)[entry]));
        }
        overlaps[k] = sum;
    }
    phase_ramp found;
    const auto take_out = [&](double slope) {
        std::complex<double> sum = 0;
        walk_ramp({ 0, -slope }, frequencies, [&](size_t k, std::complex<double> turn) {
            overlaps[k] = times(overlaps[k], turn);
            sum += overlaps[k];
        });
        const std::complex<double> back = phasor(-turns_in(sum));
        for (std::complex<double>& overlap : overlaps) {
            overlap = times(overlap, back);
        }
        found = { found.at_dc + turns_in(sum), found.per_subcarrier + slope };
    };
    // A short lag has a wide unambiguous range, and a long one is precise.
    for (size_t lag = 1; lag == 1 || 2 * lag < overlaps.size(); lag *= 8) {
        take_out(slope_at_lag(overlaps, lag));
    }
    take_out(newton_slope(overlaps, frequencies));
    take_out(newton_slope(overlaps, frequencies));
    return found;
}

void phase_ramp::apply(const std::vector<int>& frequencies, matrix_stack& channel) const
{
    walk_ramp(*this, frequencies, [&](size_t k, std::complex<double> turn) {
        for (sample& value : channel.view().slice(k, 1).values()) {
            value = times(value, sample(turn));
        }
    });
}

} // namespace gr::gsfim::core
