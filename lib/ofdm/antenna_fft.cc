// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/antenna_fft.h"
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::gsfim::core {

antenna_fft::antenna_fft(int size, std::vector<int> bins)
    : d_bins(std::move(bins)),
      d_scale(float(1 / std::sqrt(size))),
      d_forward(size),
      d_inverse(size)
{
    for (int& bin : d_bins) {
        bin = (bin + size) % size;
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

void antenna_fft::forward(const_signal_view samples, signal_view spectrum)
{
    sample* in = d_forward.get_inbuf();
    const sample* out = d_forward.get_outbuf();
    const float scale = d_scale;
    std::fill(in + samples.items(), in + d_forward.inbuf_length(), sample{});
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        for (size_t i = 0; i < samples.items(); ++i) {
            in[i] = samples(i, antenna);
        }
        d_forward.execute();
        for (size_t i = 0; i < spectrum.items(); ++i) {
            spectrum(i, antenna) = scale * out[d_bins[i]];
        }
    }
}

void antenna_fft::inverse(const_signal_view spectrum, signal_view samples)
{
    sample* in = d_inverse.get_inbuf();
    const sample* out = d_inverse.get_outbuf();
    const float scale = d_scale;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        for (size_t i = 0; i < spectrum.items(); ++i) {
            in[d_bins[i]] = scale * spectrum(i, antenna);
        }
        d_inverse.execute();
        for (size_t i = 0; i < samples.items(); ++i) {
            samples(i, antenna) = out[i];
        }
    }
}

} // namespace gr::gsfim::core
