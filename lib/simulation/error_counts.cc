// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/gsfim/core/bits.h>
#include <gnuradio/gsfim/core/error_counts.h>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <algorithm>
#include <cmath>

namespace gr::gsfim::core {

const std::vector<std::pair<const char*, uint64_t error_counts::*>>&
error_counts::fields()
{
    using self = error_counts;
    static const std::vector<std::pair<const char*, uint64_t self::*>> all = {
        { "subblocks", &self::subblocks },
        { "subblock_errors", &self::subblock_errors },
        { "bits", &self::bits },
        { "bit_errors", &self::bit_errors },
        { "budget_hits", &self::budget_hits },
        { "packets", &self::packets },
        { "packet_errors", &self::packet_errors },
        { "missed_frames", &self::missed_frames },
        { "index_bits", &self::index_bits },
        { "index_bit_errors", &self::index_bit_errors },
        { "clusters", &self::clusters },
        { "subblock_error_squares", &self::subblock_error_squares },
        { "bit_error_squares", &self::bit_error_squares },
        { "index_bit_error_squares", &self::index_bit_error_squares },
        { "symbol_bit_error_squares", &self::symbol_bit_error_squares },
        { "packet_error_squares", &self::packet_error_squares },
        { "delivered_bytes", &self::delivered_bytes },
        { "decoded_bits", &self::decoded_bits },
        { "decoded_bit_errors", &self::decoded_bit_errors },
        { "decoded_bit_error_squares", &self::decoded_bit_error_squares },
    };
    return all;
}

error_counts& error_counts::operator+=(const error_counts& other)
{
    for (const auto& [name, field] : fields()) {
        this->*field += other.*field;
    }
    return *this;
}

void error_counts::compare(span<const uint8_t> sent,
                           span<const uint8_t> detected,
                           size_t width)
{
    for (size_t first = 0; first < detected.size(); first += width) {
        const span<const uint8_t> own = detected.subspan(first, width);
        if (!std::equal(own.begin(), own.end(), &sent[first])) {
            ++subblock_errors;
            bit_errors += count_bit_errors(sent.subspan(first, width), own);
        }
    }
    subblocks += detected.size() / width;
    bits += detected.size();
}

std::pair<double, double> error_interval(
    double trials, double errors, double clusters, double squares, double least_burst)
{
    if (!(clusters >= 2 && trials > 0)) {
        return { 0, 1 };
    }
    if (!(errors > 0)) {
        // The rule of three: with 3 bursts expected, the chance of seeing none is 5%.
        return { 0, std::min(1.0, -std::log(0.05) * least_burst / trials) };
    }
    // The spread is itself an estimate, so Student's t quantile replaces the normal 1.96.
    const double widening =
        quantile(boost::math::students_t(clusters - 1), 0.975) / 1.959964;
    const double variance =
        std::max((squares - errors * errors / clusters) * clusters / (clusters - 1),
                 errors * (1 - errors / trials));
    const double burst = std::max(widening * widening * variance / errors, 1 / errors);
    const double next = std::max(burst, least_burst);
    // The upper end allows for one more burst, as in the interval of Fay and Feuer.
    const double upper_burst = (errors * burst + next * next) / (errors + next);
    const double lowest = burst * boost::math::gamma_p_inv(errors / burst, 0.025);
    const double highest =
        upper_burst * boost::math::gamma_p_inv((errors + next) / upper_burst, 0.975);
    return { lowest / trials, std::min(1.0, highest / trials) };
}

} // namespace gr::gsfim::core
