// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ML_BIT_LIKELIHOODS_H
#define INCLUDED_GSFIM_DETECTION_ML_BIT_LIKELIHOODS_H

#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {

//! A search for LLRs lists the codewords down to e^-margin of the best one's likelihood.
constexpr double list_margin = 10;

//! Sums the likelihoods of codewords, relative to the best one's, for each value of each
//! bit.
class bit_likelihoods
{
public:
    explicit bit_likelihoods(const codebook& book)
        : d_book(book), d_bits(book.bits()), d_ones(book.bits())
    {
    }

    void clear()
    {
        d_total = 0;
        std::fill(d_ones.begin(), d_ones.end(), 0);
    }

    void add(span<const sample> codeword, double likelihood)
    {
        d_book.demap({ codeword.data(),
                       size_t(d_book.subcarriers().positions()),
                       d_book.antennas().positions() },
                     d_bits);
        d_total += likelihood;
        for (size_t i = 0; i < d_ones.size(); ++i) {
            d_ones[i] += d_bits[i] * likelihood;
        }
    }

    void write(span<float> llrs) const
    {
        const double unlisted = std::exp(-list_margin);
        for (size_t i = 0; i < d_ones.size(); ++i) {
            const double llr =
                std::log((d_ones[i] + unlisted) / (d_total - d_ones[i] + unlisted));
            llrs[i] = std::clamp(float(llr), -detector::max_llr, detector::max_llr);
        }
    }

private:
    codebook d_book;
    std::vector<uint8_t> d_bits;
    std::vector<double> d_ones;
    double d_total = 0;
};

} // namespace gr::gsfim::core

#endif
