// SPDX-License-Identifier: GPL-3.0-or-later

#include "theory/information_meter.h"
#include "base/checks.h"
#include "detection/algorithm.h"
#include "theory/codeword_list.h"
#include <gnuradio/gsfim/core/theory.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! Turns log weights into probabilities, and returns the log of the weights' sum.
double normalise(Eigen::ArrayXf& values)
{
    const float peak = values.maxCoeff();
    // The floor keeps every weight and sum of weights a normal float.
    values = (values - peak).max(-60).exp();
    const float sum = values.sum();
    values /= sum;
    return peak + std::log(sum);
}

//! The probabilities of 0 and of 1 for each bit of a number, most significant first, from
//! those of its values.
Eigen::ArrayX2d bit_marginals(Eigen::ArrayXf values, int width)
{
    Eigen::ArrayX2d marginals(width, 2);
    for (int bit = 0; bit < width; ++bit) {
        const Eigen::Index half = Eigen::Index{ 1 } << (width - 1 - bit);
        marginals(bit, 0) = values.head(half).sum();
        marginals(bit, 1) = values.segment(half, half).sum();
        values.head(half) += values.segment(half, half);
    }
    return marginals;
}

//! What one part may send. A link whose subcarriers carry no bits has one such codeword.
Eigen::MatrixXcf candidates_of(const link_config& config)
{
    if (config.is_rotated()) {
        return list_codewords(config);
    }
    if (const auto single = single_subcarrier(config)) {
        return list_codewords(*single);
    }
    signal_buffer codeword(config.subblock_size(), config.virtual_antennas());
    config.codebook().map(std::vector<uint8_t>(config.bits_per_subblock()), codeword);
    const int active = *active_in(config.codebook().subcarriers().at(0)).begin();
    return Eigen::VectorXcf::Map(codeword.view().item(active), config.virtual_antennas());
}

} // namespace

void require_summable(const link_config& config)
{
    const codebook& book = config.codebook();
    if (config.is_rotated() && book.bits() > max_listed_bits) {
        refuse("the mutual information sums over all rotated codewords, and takes up to "
               "{} bits a subblock; this link has {}. Set the rotation to none, or use a "
               "smaller subblock or constellation.",
               max_listed_bits,
               book.bits());
    }
    if (std::max(book.subcarrier_bits(), book.subcarriers().bits()) > max_listed_bits) {
        refuse("the mutual information takes up to {} bits on a subcarrier, and as many "
               "for the subcarrier pattern; this link has {} and {}. Use fewer active "
               "antennas, or a smaller subblock or constellation.",
               max_listed_bits,
               book.subcarrier_bits(),
               book.subcarriers().bits());
    }
}

information_meter::information_meter(const link_config& config)
    : d_config(config),
      d_part_size(config.is_rotated() ? config.subblock_size() : 1),
      d_part_bits(config.is_rotated() ? config.bits_per_subblock()
                                      : config.codebook().subcarrier_bits()),
      d_parts(config.subblock_size() / d_part_size)
{
    require_summable(config);
    d_candidates = candidates_of(config);
    d_candidates.conservativeResize(Eigen::NoChange, d_candidates.cols() + 1);
    d_candidates.rightCols(1).setZero();
    if (!config.is_rotated()) {
        const pattern_table& table = config.codebook().subcarriers();
        d_pattern_bits = table.bits();
        d_patterns.resize(table.size());
        for (size_t i = 0; i < d_patterns.size(); ++i) {
            d_patterns[i] = table.at(i);
        }
    }
}

double information_meter::cost(size_t snrs) const
{
    const double candidates = double(d_candidates.cols()) * double(d_parts.size());
    const double patterns = double(d_patterns.size()) * d_config.bits_per_subblock();
    // An exponential takes about as long as four multiplications, and a part's
    // allocations as long as 100.
    return candidates * double(d_candidates.rows() * d_config.rx_antennas()) +
           double(snrs) * (4 * candidates + patterns + 100 * double(d_parts.size()));
}

void information_meter::observe(const sample* channel,
                                const uint8_t* bits,
                                const sample* noise)
{
    const Eigen::Index rx = d_config.rx_antennas();
    const Eigen::Index streams = d_config.virtual_antennas();
    d_sent.assign(bits, bits + d_config.bits_per_subblock());
    const pattern active = d_patterns[read_field(bits, d_pattern_bits)];
    for (size_t place = 0; place < d_parts.size(); ++place) {
        Eigen::Index sent = d_candidates.cols() - 1;
        if ((active >> place & 1) != 0) {
            sent = Eigen::Index(read_field(bits, d_part_bits));
        }
        part& own = d_parts[place];
        own.distances.setZero(d_candidates.cols());
        own.projections.setZero(d_candidates.cols());
        for (int f = 0; f < d_part_size; ++f, channel += rx * streams, noise += rx) {
            // A row for each candidate, so that the loops run along them.
            d_images.noalias() =
                d_candidates.middleRows(f * streams, streams).transpose() *
                Eigen::MatrixXcf::Map(channel, rx, streams).transpose();
            for (Eigen::Index r = 0; r < rx; ++r) {
                const sample heard = d_images(sent, r);
                const auto gap = heard - d_images.col(r).array();
                own.distances += gap.abs2();
                own.projections +=
                    gap.real() * noise[r].real() + gap.imag() * noise[r].imag();
            }
        }
    }
}

information_meter::densities information_meter::at(double noise_power) const
{
    const Eigen::Index count = d_candidates.cols() - 1;
    const auto log_likelihoods = [&](const part& own) {
        return own.distances * float(-1 / noise_power) +
               own.projections * float(-2 / std::sqrt(noise_power));
    };
    std::vector<double> if_active;
    std::vector<double> if_inactive;
    std::vector<Eigen::ArrayX2d> marginals;
    for (const part& own : d_parts) {
        Eigen::ArrayXf values = log_likelihoods(own).head(count);
        if_active.push_back(normalise(values));
        if_inactive.push_back(log_likelihoods(own)[count]);
        marginals.push_back(bit_marginals(values, d_part_bits));
    }
    Eigen::ArrayXf patterns(d_patterns.size());
    for (size_t i = 0; i < d_patterns.size(); ++i) {
        double sum = 0;
        for (size_t place = 0; place < d_parts.size(); ++place) {
            sum +=
                (d_patterns[i] >> place & 1) != 0 ? if_active[place] : if_inactive[place];
        }
        patterns[Eigen::Index(i)] = float(sum);
    }
    // The codeword that was sent has a log-likelihood of 0.
    const double surprise = normalise(patterns);

    const int bits = d_config.bits_per_subblock();
    Eigen::ArrayX2d posterior = Eigen::ArrayX2d::Zero(bits, 2);
    posterior.topRows(d_pattern_bits) = bit_marginals(patterns, d_pattern_bits);
    for (size_t i = 0; i < d_patterns.size(); ++i) {
        int first = d_pattern_bits;
        for (const int place : active_in(d_patterns[i])) {
            posterior.middleRows(first, d_part_bits) +=
                patterns[Eigen::Index(i)] * marginals[place];
            first += d_part_bits;
        }
    }
    double bitwise = bits;
    for (int bit = 0; bit < bits; ++bit) {
        bitwise += std::log2(posterior(bit, d_sent[bit]));
    }
    return { bits - surprise / M_LN2, bitwise };
}

} // namespace gr::gsfim::core
