// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_TESTING_TESTING_H
#define INCLUDED_GSFIM_TESTING_TESTING_H

#include <gnuradio/gsfim/core/random.h>
#include <gnuradio/gsfim/link_config.h>
#include <cppunit/TestAssert.h>
#include <fmt/format.h>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

//! Defines a CppUnit test in the suite that is named after its file.
#define GSFIM_TEST(name)                                                    \
    void name();                                                            \
    const bool name##_is_registered = register_test(__FILE__, #name, name); \
    void name()

namespace gr::gsfim::core {

bool register_test(const char* file, const char* name, void (*body)());

//! Fails unless \p action throws std::invalid_argument with \p words in its message.
void assert_refused(const std::string& words, const std::function<void()>& action);

//! Runs \p action once on each instruction set that this machine has.
void on_every_simd_target(const std::function<void()>& action);

//! The sizes of one user's link, in the paper's letters.
struct link_sizes {
    int nf, naf, ns, na, nrx, m;
    const char* rotation = "crm";
};

//! A single-user link with as many transmit as virtual antennas, and no power
//! minimisation.
link_parameters single_user(const link_sizes& sizes, int subblocks_per_symbol = 4);

//! From a text of zeros and ones.
std::vector<uint8_t> bits_in(const std::string& text);

std::vector<uint8_t> random_bytes(size_t count, uint64_t seed);
std::vector<uint8_t> random_bits(size_t count, uint64_t seed);
signal_buffer random_signal(size_t items, int antennas, uint64_t seed);
matrix_stack random_stack(stack_shape shape, uint64_t seed);

//! Consistent LLRs of BPSK in AWGN, whose magnitude has this \p mean.
std::vector<float> noisy_llrs(span<const uint8_t> bits, float mean, uint64_t seed);

double mean_power(const_signal_view signal);
double largest_difference(const_signal_view a, const_signal_view b);

} // namespace gr::gsfim::core

#endif
