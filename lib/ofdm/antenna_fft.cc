// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/antenna_fft.h"
#include <volk/volk.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

namespace gr::gsfim::core {

namespace {

//! A cache line's worth. The inverse transform writes this many antennas together.
constexpr int antennas_together = 8;

//! As one 64-bit move: compilers would make two of a complex value's.
void copy_strided(
    const sample* from, size_t from_step, sample* to, size_t to_step, size_t count)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) {
        std::memcpy(
            static_cast<void*>(to + i * to_step), from + i * from_step, sizeof(sample));
    }
}

void scale(const sample* from, sample* to, size_t count, float factor)
{
    volk_32f_s32f_multiply_32f(reinterpret_cast<float*>(to),
                               reinterpret_cast<const float*>(from),
                               factor,
                               2 * count);
}

} // namespace

antenna_fft::antenna_fft(int size, const std::vector<int>& bins, float gain)
    : d_scale(float(gain / std::sqrt(size))), d_forward(size), d_inverse(size)
{
    for (size_t item = 0; item < bins.size(); ++item) {
        const size_t bin = (bins[item] + size) % size;
        if (d_runs.empty() || d_runs.back().bin + d_runs.back().length != bin) {
            d_runs.push_back({ item, bin, 0 });
        }
        ++d_runs.back().length;
    }
    // Only the listed bins are ever written.
    std::fill_n(d_inverse.get_inbuf(), size, sample{});
}

std::vector<int> antenna_fft::all_bins(int size)
{
    std::vector<int> bins(size);
    std::iota(bins.begin(), bins.end(), 0);
    return bins;
}

void antenna_fft::forward(const_signal_view samples,
                          signal_view spectrum,
                          const preparation& prepare)
{
    const size_t antennas = samples.antennas();
    sample* in = d_forward.get_inbuf();
    std::fill(in + samples.items(), in + d_forward.inbuf_length(), sample{});
    for (size_t antenna = 0; antenna < antennas; ++antenna) {
        copy_strided(samples.item(0) + antenna, antennas, in, 1, samples.items());
        if (prepare) {
            prepare(int(antenna), { in, samples.items() });
        }
        d_forward.execute();
        for (const run& own : d_runs) {
            copy_strided(d_forward.get_outbuf() + own.bin,
                         1,
                         spectrum.item(own.item) + antenna,
                         antennas,
                         own.length);
        }
    }
    if (!prepare) {
        scale(spectrum.item(0), spectrum.item(0), spectrum.values().size(), d_scale);
    }
}

void antenna_fft::inverse(const_signal_view spectrum, signal_view samples)
{
    const int antennas = samples.antennas();
    const size_t count = samples.items();
    const size_t pitch = count + antennas_together; // so that the rows share no cache set
    d_waiting.resize(
        std::max(d_waiting.size(), pitch * std::min(antennas, antennas_together)));
    for (int first = 0; first < antennas; first += antennas_together) {
        const int together = std::min(antennas_together, antennas - first);
        for (int row = 0; row < together; ++row) {
            for (const run& own : d_runs) {
                copy_strided(spectrum.item(own.item) + first + row,
                             antennas,
                             d_inverse.get_inbuf() + own.bin,
                             1,
                             own.length);
            }
            d_inverse.execute();
            scale(d_inverse.get_outbuf(), &d_waiting[row * pitch], count, d_scale);
        }
        constexpr size_t tile = 64;
        for (size_t i = 0; i < count; i += tile) {
            for (int row = 0; row < together; ++row) {
                copy_strided(&d_waiting[row * pitch + i],
                             1,
                             samples.item(i) + first + row,
                             antennas,
                             std::min(tile, count - i));
            }
        }
    }
}

} // namespace gr::gsfim::core
