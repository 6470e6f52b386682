// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_BENCH_LLR_HISTOGRAM_H
#define INCLUDED_GSFIM_BENCH_LLR_HISTOGRAM_H

#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace gr::gsfim::bench {

//! Counts LLRs L, each with the sign that makes it positive if it is right.
class llr_histogram
{
public:
    void add(core::span<const float> llrs, core::span<const uint8_t> sent)
    {
        for (size_t i = 0; i < llrs.size(); ++i) {
            const float right = llrs[i] * float(2 * sent[i] - 1);
            ++d_counts.at(size_t((right + core::detector::max_llr) * bins_per_unit));
        }
        d_total += llrs.size();
    }

    //! Z, the least mean of exp(−s·L) over s. Behind an ideal interleaver, a Viterbi
    //! decoder prefers a path at Hamming distance d with a probability under Z^d.
    double chernoff_factor() const
    {
        double least = 1;
        for (int percent = 1; percent <= 150; ++percent) {
            double sum = 0;
            for (size_t bin = 0; bin < d_counts.size(); ++bin) {
                sum += double(d_counts[bin]) * std::exp(-0.01 * percent * llr_in(bin));
            }
            least = std::min(least, sum / double(d_total));
        }
        return least;
    }

    //! Wrong signs over their expected number, among the LLRs that predict an error
    //! probability from \p low to \p high. One is added to both, so that it is never 0.
    double calibration(double low, double high) const
    {
        double predicted = 1;
        double observed = 1;
        for (size_t bin = 0; bin < d_counts.size(); ++bin) {
            const double probability = 1 / (1 + std::exp(std::abs(llr_in(bin))));
            if (probability >= low && probability < high) {
                predicted += probability * double(d_counts[bin]);
                observed += llr_in(bin) < 0 ? double(d_counts[bin]) : 0;
            }
        }
        return observed / predicted;
    }

private:
    static constexpr int bins_per_unit = 8;

    static double llr_in(size_t bin)
    {
        return (double(bin) + 0.5) / bins_per_unit - core::detector::max_llr;
    }

    std::array<uint64_t, 2 * int(core::detector::max_llr) * bins_per_unit + 1> d_counts{};
    uint64_t d_total = 0;
};

} // namespace gr::gsfim::bench

#endif
