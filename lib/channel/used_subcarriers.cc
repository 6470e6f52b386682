// SPDX-License-Identifier: GPL-3.0-or-later

#include "channel/used_subcarriers.h"
#include <algorithm>
#include <complex>
#include <numeric>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! -120 dB: the rounding errors of single precision, where there should be zeros.
constexpr double rounding_floor = 1e-12;
//! -20 dB: what lies under this may be the noise in a guard band.
constexpr double noise_floor = 1e-2;
//! A guard band ends in a step. A fade is a parabola in power, so the subcarriers beside
//! a stretch of two or more in it have 3 to 9 times that stretch's mean.
constexpr double least_step = 20;
//! With fewer subcarriers, a weak one cannot be told from a fade.
constexpr int fewest_for_noise = 16;
//! Nor can one or two alone, unless their power is a mean of this many values. Four
//! independent Rayleigh values are under the noise floor once in ten million times.
constexpr size_t fewest_to_average = 4;

//! Sets to zero the powers of the subcarriers that hold nothing, or only noise.
void clear_nulls(std::vector<double>& powers, bool are_averaged)
{
    const auto count = int(powers.size());
    const double mean = std::accumulate(powers.begin(), powers.end(), 0.0) / count;
    std::replace_if(
        powers.begin(),
        powers.end(),
        [&](double power) { return power < rounding_floor * mean; },
        0.0);
    for (int first = 0; first < count && count >= fewest_for_noise; ++first) {
        int end = first;
        double sum = 0;
        for (; end < count && powers[end] > 0 && powers[end] < noise_floor * mean;
             ++end) {
            sum += powers[end];
        }
        if (end == first) {
            continue;
        }
        const double before = first > 0 ? powers[first - 1] : 0;
        const double after = end < count ? powers[end] : 0;
        const double border =
            before > 0 && after > 0 ? std::min(before, after) : before + after;
        if ((are_averaged || end - first > 2) &&
            border > least_step * sum / (end - first)) {
            std::fill(powers.begin() + first, powers.begin() + end, 0.0);
        }
        first = end;
    }
}

/*!
 * An FFT leaves the guard bands around its middle bin, and DC at its ends. A band that
 * is in order may have nulls in its middle too, at DC. But they are fewer than a
 * sixteenth of it, and fewer than its guard bands' if it comes with those.
 */
bool has_guard_in_middle(const std::vector<int>& used, int count)
{
    const auto above = std::lower_bound(used.begin(), used.end(), count / 2);
    if (above == used.begin() || above == used.end() || *above == count / 2) {
        return false;
    }
    const int in_middle = *above - *(above - 1) - 1;
    const int at_ends = used.front() + count - 1 - used.back();
    // Pilots on a comb leave gaps everywhere.
    const int beside = above + 1 == used.end() ? 0 : *(above + 1) - *above - 1;
    return in_middle >= 3 && in_middle > at_ends && in_middle > 2 * beside + 1 &&
           (used.front() > beside || in_middle * 16 >= count);
}

} // namespace

double subcarrier_energy(const matrix_stack& snapshot, int subcarrier)
{
    const sample* first = snapshot.matrix(subcarrier);
    return std::accumulate(
        first, snapshot.matrix(subcarrier + 1), 0.0, [](double sum, sample value) {
            return sum + std::norm(std::complex<double>(value));
        });
}

used_subcarriers::used_subcarriers(const std::vector<matrix_stack>& snapshots)
{
    std::map<int, std::vector<double>> powers_by_size;
    for (const matrix_stack& snapshot : snapshots) {
        std::vector<double>& powers = powers_by_size[snapshot.subcarriers()];
        powers.resize(snapshot.subcarriers());
        for (int k = 0; k < snapshot.subcarriers(); ++k) {
            powers[k] += subcarrier_energy(snapshot, k);
        }
    }
    for (auto& [count, powers] : powers_by_size) {
        clear_nulls(powers,
                    snapshots.size() * snapshots.front().view().antennas() >=
                        fewest_to_average);
        std::vector<int>& used = d_by_size[count];
        for (int k = 0; k < count; ++k) {
            if (powers[k] > 0) {
                used.push_back(k);
            }
        }
        if (has_guard_in_middle(used, count)) {
            d_is_in_fft_order = true;
            for (int& k : used) {
                k += k < count / 2 ? count : 0;
            }
            std::sort(used.begin(), used.end());
        }
    }
}

std::vector<int> used_subcarriers::of(const matrix_stack& snapshot) const
{
    // A card's packets may differ in their bandwidth.
    std::vector<int> used;
    for (const int k : d_by_size.at(snapshot.subcarriers())) {
        if (subcarrier_energy(snapshot, k % snapshot.subcarriers()) > 0) {
            used.push_back(k);
        }
    }
    return used;
}

} // namespace gr::gsfim::core
