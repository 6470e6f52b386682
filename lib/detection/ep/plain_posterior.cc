// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/ep/plain_posterior.h"
#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <complex>
#include <map>
#include <utility>

namespace gr::gsfim::core {
namespace {

//! Turns log odds into probabilities, and returns the log of their sum.
double to_probabilities(Eigen::ArrayXd& values)
{
    const double peak = values.maxCoeff();
    values = (values - peak).exp();
    const double sum = values.sum();
    values /= sum;
    return peak + std::log(sum);
}

int place_of_largest(const Eigen::ArrayXd& values)
{
    return int(std::max_element(values.begin(), values.end()) - values.begin());
}

//! Adds the probabilities of a field's values to those of its bits, the first rows.
void add_to_bits(const Eigen::ArrayXd& values, int width, Eigen::ArrayX2d& bits)
{
    for (Eigen::Index value = 0; value < values.size(); ++value) {
        for (int bit = 0; bit < width; ++bit) {
            bits(bit, value >> (width - 1 - bit) & 1) += values[value];
        }
    }
}

} // namespace

plain_posterior::plain_posterior(const codebook& book,
                                 const Eigen::VectorXcd& r,
                                 const Eigen::VectorXd& v,
                                 span<const float> priors)
    : d_book(book), d_priors(priors)
{
    const auto subcarrier = [&](int f, int first_bit) {
        return over(
            book.antennas(), first_bit, book.symbols().bits(), [&](int a, int bit) {
                const int j = f * book.antennas().positions() + a;
                return entry(r[j], v[j], bit);
            });
    };
    const part all = over(book.subcarriers(), 0, book.subcarrier_bits(), subcarrier);
    means = all.means;
    variances = all.energies - means.cwiseAbs2();
    decision = all.decision;
    llrs = ((all.bits.col(1) + DBL_MIN) / (all.bits.col(0) + DBL_MIN)).log();
}

void plain_posterior::write_llrs(span<float> limited) const
{
    Eigen::ArrayXf::Map(limited.data(), llrs.size()) =
        llrs.cast<float>().max(-detector::max_llr).min(detector::max_llr);
}

Eigen::ArrayXd plain_posterior::prior_of(int first_bit, int width) const
{
    Eigen::ArrayXd prior = Eigen::ArrayXd::Zero(Eigen::Index{ 1 } << width);
    for (Eigen::Index value = 0; value < prior.size() && !d_priors.empty(); ++value) {
        for (const int bit : active_in(value)) {
            prior[value] += d_priors[first_bit + width - 1 - bit];
        }
    }
    return prior;
}

plain_posterior::part plain_posterior::entry(cdouble r, double v, int first_bit) const
{
    const constellation& symbols = d_book.symbols();
    const Eigen::ArrayXcd points =
        Eigen::ArrayXcd::NullaryExpr(symbols.order(), [&](Eigen::Index label) {
            return cdouble(symbols.point(int(label)));
        });
    Eigen::ArrayXd labels =
        prior_of(first_bit, symbols.bits()) + (std::norm(r) - (points - r).abs2()) / v;
    part own;
    own.log_odds = to_probabilities(labels);
    own.means.setConstant(1, (labels * points).sum());
    own.energies.setConstant(1, (labels * points.abs2()).sum());
    own.decision.setConstant(1, points[place_of_largest(labels)]);
    add_to_bits(labels, symbols.bits(), own.bits.setZero(symbols.bits(), 2));
    return own;
}

plain_posterior::part plain_posterior::over(const pattern_table& table,
                                            int first_bit,
                                            int bits_per_position,
                                            const part_maker& part_of) const
{
    // A position's bits depend on its slot: how many active ones come before it.
    std::map<std::pair<int, int>, part> parts;
    const auto for_each_part = [&](Eigen::Index index, auto use) {
        int bit = table.bits();
        for (const int position : active_in(table.at(index))) {
            const std::pair key(position, d_priors.empty() ? 0 : bit);
            if (parts.count(key) == 0) {
                parts[key] = part_of(position, first_bit + bit);
            }
            use(parts[key], position, bit);
            bit += bits_per_position;
        }
    };
    Eigen::ArrayXd rows = prior_of(first_bit, table.bits());
    for (Eigen::Index index = 0; index < rows.size(); ++index) {
        for_each_part(index, [&](const part& own, int /*position*/, int /*bit*/) {
            rows[index] += own.log_odds;
        });
    }
    const Eigen::Index size = parts.begin()->second.means.size();
    part all;
    all.log_odds = to_probabilities(rows);
    all.decision = all.means.setZero(size * table.positions());
    all.energies.setZero(all.means.size());
    all.bits.setZero(table.bits() + table.active() * bits_per_position, 2);
    add_to_bits(rows, table.bits(), all.bits);
    for (Eigen::Index index = 0; index < rows.size(); ++index) {
        for_each_part(index, [&](const part& own, int position, int bit) {
            all.means.segment(position * size, size) += rows[index] * own.means;
            all.energies.segment(position * size, size) += rows[index] * own.energies;
            all.bits.middleRows(bit, bits_per_position) += rows[index] * own.bits;
        });
    }
    for_each_part(place_of_largest(rows),
                  [&](const part& own, int position, int /*bit*/) {
                      all.decision.segment(position * size, size) = own.decision;
                  });
    return all;
}

} // namespace gr::gsfim::core
