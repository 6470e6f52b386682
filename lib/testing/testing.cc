// SPDX-License-Identifier: GPL-3.0-or-later

#include "testing/testing.h"
#include <gnuradio/gsfim/core/simd.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <stdexcept>

namespace gr::gsfim::core {

void assert_refused(const std::string& words, const std::function<void()>& action)
{
    try {
        action();
    } catch (const std::invalid_argument& error) {
        const std::string message = error.what();
        CPPUNIT_ASSERT_MESSAGE(message + " lacks: " + words,
                               message.find(words) != std::string::npos);
        return;
    }
    CPPUNIT_FAIL("not refused: " + words);
}

void on_every_simd_target(const std::function<void()>& action)
{
    const auto targets = simd_targets();
    for (auto target = targets.rbegin(); target != targets.rend(); ++target) {
        set_simd_target(*target);
        try {
            action();
        } catch (const CppUnit::Exception& failure) {
            set_simd_target(targets.front());
            CPPUNIT_NS::Asserter::fail("on " + *target + ": " + failure.what(),
                                       failure.sourceLine());
        }
    }
}

link_parameters single_user(const link_sizes& sizes, int subblocks_per_symbol)
{
    link_parameters p;
    p.users = 1;
    p.subblock_size = sizes.nf;
    p.active_subcarriers = sizes.naf;
    p.tx_antennas = p.virtual_antennas = sizes.ns;
    p.active_antennas = sizes.na;
    p.rx_antennas = sizes.nrx;
    p.order = sizes.m;
    p.rotation = sizes.rotation;
    p.power_min = false;
    p.data_subcarriers = sizes.nf * subblocks_per_symbol;
    p.fft_size = std::max(p.fft_size, p.data_subcarriers);
    return p;
}

std::vector<uint8_t> bits_in(const std::string& text)
{
    std::vector<uint8_t> bits;
    for (const char digit : text) {
        bits.push_back(digit - '0');
    }
    return bits;
}

std::vector<uint8_t> random_bytes(size_t count, uint64_t seed)
{
    std::vector<uint8_t> bytes(count);
    random_draw(seed, random_purpose::bits, 0).fill_bytes(bytes);
    return bytes;
}

std::vector<uint8_t> random_bits(size_t count, uint64_t seed)
{
    std::vector<uint8_t> bits = random_bytes(count, seed);
    for (uint8_t& bit : bits) {
        bit &= 1U;
    }
    return bits;
}

signal_buffer random_signal(size_t items, int antennas, uint64_t seed)
{
    signal_buffer signal(items, antennas);
    random_draw(seed, random_purpose::noise, 0).add_gaussian(1, signal.view().values());
    return signal;
}

matrix_stack random_stack(stack_shape shape, uint64_t seed)
{
    matrix_stack stack(shape);
    random_draw(seed, random_purpose::fading, 0).add_gaussian(1, stack.view().values());
    return stack;
}

std::vector<float> noisy_llrs(span<const uint8_t> bits, float mean, uint64_t seed)
{
    const signal_buffer noise = random_signal(bits.size(), 1, seed);
    std::vector<float> llrs;
    for (size_t i = 0; i < bits.size(); ++i) {
        llrs.push_back((bits[i] != 0 ? mean : -mean) +
                       2 * std::sqrt(mean) * noise.view()(i, 0).real());
    }
    return llrs;
}

double mean_power(const_signal_view signal)
{
    double sum = 0;
    for (const sample value : signal.values()) {
        sum += std::norm(value);
    }
    return sum / double(signal.values().size());
}

double largest_difference(const_signal_view a, const_signal_view b)
{
    CPPUNIT_ASSERT_EQUAL(a.values().size(), b.values().size());
    double largest = 0;
    for (size_t i = 0; i < a.values().size(); ++i) {
        const double difference = std::abs(a.values()[i] - b.values()[i]);
        CPPUNIT_ASSERT(std::isfinite(difference));
        largest = std::max(largest, difference);
    }
    return largest;
}

} // namespace gr::gsfim::core
