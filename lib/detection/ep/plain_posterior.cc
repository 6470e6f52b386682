// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/ep/plain_posterior.h"
#include <algorithm>
#include <cmath>
#include <complex>

namespace gr::gsfim::core {

plain_posterior::distribution::distribution(const Eigen::VectorXd& log_odds_of_values)
{
    const double peak = log_odds_of_values.maxCoeff();
    probabilities = (log_odds_of_values.array() - peak).exp();
    log_odds = peak + std::log(probabilities.sum());
    probabilities /= probabilities.sum();
}

int plain_posterior::distribution::likeliest() const
{
    return int(std::max_element(probabilities.begin(), probabilities.end()) -
               probabilities.begin());
}

Eigen::VectorXd plain_posterior::distribution::bit_probabilities(int width) const
{
    Eigen::VectorXd bits = Eigen::VectorXd::Zero(width);
    for (Eigen::Index value = 0; value < probabilities.size(); ++value) {
        for (const int bit : active_in(value)) {
            bits[width - 1 - bit] += probabilities[value];
        }
    }
    return bits;
}

plain_posterior::distribution plain_posterior::over(const pattern_table& table,
                                                    const distribution* positions)
{
    Eigen::VectorXd log_odds = Eigen::VectorXd::Zero(Eigen::Index(table.size()));
    for (Eigen::Index index = 0; index < log_odds.size(); ++index) {
        for (const int position : active_in(table.at(index))) {
            log_odds[index] += positions[position].log_odds;
        }
    }
    return distribution(log_odds);
}

Eigen::VectorXd plain_posterior::activity(const pattern_table& table,
                                          const distribution& indices)
{
    Eigen::VectorXd active = Eigen::VectorXd::Zero(table.positions());
    for (Eigen::Index index = 0; index < indices.probabilities.size(); ++index) {
        for (const int position : active_in(table.at(index))) {
            active[position] += indices.probabilities[index];
        }
    }
    return active;
}

plain_posterior::plain_posterior(const codebook& book,
                                 const Eigen::VectorXcd& r,
                                 const Eigen::VectorXd& v)
    : means(r.size()),
      variances(r.size()),
      decision(Eigen::VectorXcd::Zero(r.size())),
      d_book(book)
{
    const int streams = book.antennas().positions();
    const Eigen::VectorXcd points =
        Eigen::VectorXcd::NullaryExpr(book.symbols().order(), [&](Eigen::Index label) {
            return cdouble(book.symbols().point(int(label)));
        });
    for (int j = 0; j < book.entries(); ++j) {
        d_labels.emplace_back(
            ((std::norm(r[j]) - (points.array() - r[j]).abs2()) / v[j]).matrix());
    }
    for (int first = 0; first < book.entries(); first += streams) {
        d_antennas.push_back(over(book.antennas(), &d_labels[first]));
    }
    d_subcarriers.push_back(over(book.subcarriers(), d_antennas.data()));

    const Eigen::VectorXd carrying = activity(book.subcarriers(), d_subcarriers.front());
    for (int f = 0; f < carrying.size(); ++f) {
        const Eigen::VectorXd active =
            carrying[f] * activity(book.antennas(), d_antennas[f]);
        for (int a = 0, j = f * streams; a < streams; ++a, ++j) {
            means[j] = active[a] * d_labels[j].probabilities.dot(points);
            variances[j] = active[a] * d_labels[j].probabilities.dot(points.cwiseAbs2()) -
                           std::norm(means[j]);
        }
    }
    for (const int f :
         active_in(book.subcarriers().at(d_subcarriers.front().likeliest()))) {
        for (const int a : active_in(book.antennas().at(d_antennas[f].likeliest()))) {
            decision[f * streams + a] = points[d_labels[f * streams + a].likeliest()];
        }
    }
}

Eigen::VectorXd plain_posterior::mix(const pattern_table& table,
                                     const distribution& indices,
                                     const std::vector<Eigen::VectorXd>& positions)
{
    const Eigen::Index width = positions.front().size();
    Eigen::VectorXd bits = Eigen::VectorXd::Zero(table.bits() + table.active() * width);
    bits.head(table.bits()) = indices.bit_probabilities(table.bits());
    for (Eigen::Index index = 0; index < indices.probabilities.size(); ++index) {
        Eigen::Index first = table.bits();
        for (const int position : active_in(table.at(index))) {
            bits.segment(first, width) +=
                indices.probabilities[index] * positions[position];
            first += width;
        }
    }
    return bits;
}

Eigen::VectorXd plain_posterior::bit_probabilities() const
{
    std::vector<Eigen::VectorXd> subcarriers;
    std::vector<Eigen::VectorXd> entries(d_book.antennas().positions());
    for (size_t f = 0; f < d_antennas.size(); ++f) {
        for (size_t a = 0; a < entries.size(); ++a) {
            entries[a] = d_labels[f * entries.size() + a].bit_probabilities(
                d_book.symbols().bits());
        }
        subcarriers.push_back(mix(d_book.antennas(), d_antennas[f], entries));
    }
    return mix(d_book.subcarriers(), d_subcarriers.front(), subcarriers);
}

} // namespace gr::gsfim::core
