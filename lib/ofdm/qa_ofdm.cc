// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/ofdm.h>
#include <cmath>
#include <complex>
#include <vector>

namespace gr::gsfim::core {
namespace {

link_config small_grid(int fft_size, int data_subcarriers)
{
    link_parameters p = single_user({ 1, 1, 2, 1, 2, 4 }, data_subcarriers);
    p.fft_size = fft_size;
    p.prefix_length = 2;
    return link_config(p);
}

GSFIM_TEST(data_subcarriers_surround_an_empty_dc)
{
    using bins = std::vector<int>;
    CPPUNIT_ASSERT(subcarrier_frequencies(small_grid(8, 4)) == bins({ -2, -1, 1, 2 }));
    CPPUNIT_ASSERT(subcarrier_frequencies(small_grid(4, 3)) == bins({ -2, -1, 1 }));
    CPPUNIT_ASSERT(subcarrier_frequencies(small_grid(4, 4)) == bins({ -2, -1, 0, 1 }));
    CPPUNIT_ASSERT(subcarrier_frequencies(small_grid(5, 5)) == bins({ -2, -1, 0, 1, 2 }));
}

GSFIM_TEST(samples_are_the_sum_of_tones_with_a_prefix)
{
    ofdm modem(small_grid(10, 4));
    const auto subcarriers = random_signal(8, 2, 1);
    const int bins[] = { -2, -1, 1, 2 };
    signal_buffer expected(24, 2);
    for (int i = 0; i < 24; ++i) {
        for (int k = 0; k < 4; ++k) {
            const sample tone(
                std::polar(std::sqrt(0.1), 2 * M_PI * bins[k] * (i % 12 - 2) / 10));
            for (const int antenna : { 0, 1 }) {
                expected.view()(i, antenna) +=
                    tone * subcarriers.view()(i / 12 * 4 + k, antenna);
            }
        }
    }
    signal_buffer samples(24, 2);
    modem.modulate(subcarriers, samples);
    CPPUNIT_ASSERT(largest_difference(expected, samples) < 1e-5);

    signal_buffer back(8, 2);
    modem.demodulate(expected, back);
    CPPUNIT_ASSERT(largest_difference(subcarriers, back) < 1e-5);
}

} // namespace
} // namespace gr::gsfim::core
