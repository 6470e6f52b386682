// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_TESTING_DETECTION_H
#define INCLUDED_GSFIM_TESTING_DETECTION_H

#include "testing/testing.h"
#include <gnuradio/gsfim/core/detector.h>
#include <gnuradio/gsfim/core/error_rate.h>
#include <cstdint>
#include <functional>
#include <vector>

namespace gr::gsfim::core {

detector_settings named(const char* name,
                        const std::function<void(detector_settings&)>& change = {});

//! One user's subblocks through a channel with independent entries.
struct detection_case {
    link_config config;
    std::vector<uint8_t> sent;
    matrix_stack channel;
    signal_buffer received;
    float noise_power;

    detection_case(const link_parameters& link,
                   double snr_db,
                   int rounds,
                   uint64_t seed = 1);

    size_t subblocks() const { return sent.size() / config.bits_per_subblock(); }

    struct result {
        std::vector<uint8_t> bits;
        std::vector<float> llrs;
    };
    result detect(const detector_settings& settings, bool soft = false) const;

    //! In how many subblocks two runs of bits differ.
    uint64_t differences(const std::vector<uint8_t>& a,
                         const std::vector<uint8_t>& b) const;

    //! |y − H̆s|² of one subblock, for the codeword that \p bits give.
    double residual(size_t subblock, span<const uint8_t> bits) const;
};

//! Simulates frames until there are this many subblock errors, or subblocks.
error_counts simulate(const link_parameters& link,
                      const detector_settings& settings,
                      double snr_db,
                      uint64_t errors,
                      uint64_t max_subblocks,
                      const char* profile = "iid");

} // namespace gr::gsfim::core

#endif
