// SPDX-License-Identifier: GPL-3.0-or-later

#include "precoding/matched_mixing.h"
#include "base/checks.h"
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

// A limit on time and memory: has_twins() sorts all of a subcarrier's codewords.
constexpr int max_compared_bits = 18;

//! Whether two images coincide. They are sorted by their projection on a generic
//! direction, so that only near neighbours need comparing.
bool has_twins(const_signal_view images)
{
    constexpr double tolerance = 1e-4;
    std::vector<std::pair<double, const sample*>> order;
    for (size_t i = 0; i < images.items(); ++i) {
        double along = 0;
        for (int r = 0; r < images.antennas(); ++r) {
            along += (std::complex<double>(images(i, r)) * std::polar(1.0, 1.0 + r * r))
                         .real();
        }
        order.emplace_back(along / images.antennas(), images.item(i));
    }
    std::sort(order.begin(), order.end());
    const auto is_near = [](sample a, sample b) {
        return std::norm(a - b) < tolerance * tolerance;
    };
    for (auto own = order.begin(); own != order.end(); ++own) {
        for (auto other = own + 1;
             other != order.end() && other->first < own->first + tolerance;
             ++other) {
            if (std::equal(own->second,
                           own->second + images.antennas(),
                           other->second,
                           is_near)) {
                return true;
            }
        }
    }
    return false;
}

//! The sum of the fourth powers of the overlaps between W's first column and the others.
double likeness(const std::vector<int>& rows, int size)
{
    double sum = 0;
    for (int column = 1; column < size; ++column) {
        std::complex<double> overlap = 0;
        for (const int row : rows) {
            overlap += std::polar(1.0, 2 * M_PI * row * column / size);
        }
        sum += std::pow(std::norm(overlap), 2);
    }
    return sum;
}

//! The first rows make any Nrx columns independent. With one active antenna only pairs of
//! columns matter, and rows that make them less alike gain over 1 dB at 4 × 8.
std::vector<int> dft_rows(int count, int size, bool has_one_active)
{
    std::vector<int> rows(size);
    std::iota(rows.begin(), rows.end(), 0);
    for (int next = 2; has_one_active && count < size && next < count; ++next) {
        std::vector<int> trial(rows.begin(), rows.begin() + next + 1);
        auto best = rows.begin() + next;
        double least = INFINITY;
        for (auto row = best; row != rows.end(); ++row) {
            trial.back() = *row;
            if (const double own = likeness(trial, size); own < least * (1 - 1e-9)) {
                least = own;
                best = row;
            }
        }
        std::rotate(rows.begin() + next, best, best + 1);
    }
    rows.resize(count);
    return rows;
}

} // namespace

signal_buffer subcarrier_images(const codebook& book, const matrix_stack& mixing)
{
    const codebook single(pattern_table(1, 1), book.antennas(), book.symbols());
    const size_t words = size_t{ 1 } << single.bits();
    std::vector<uint8_t> bits(words * single.bits());
    for (size_t word = 0; word < words; ++word) {
        write_field(bits.data() + word * single.bits(), single.bits(), word);
    }
    const size_t items =
        words + (book.subcarriers().bits() > 0 ? 1 : 0); // and nothing at all
    signal_buffer sent(items, mixing.columns());
    single.map(bits, sent.view().slice(0, words));
    signal_buffer images(items, mixing.rows());
    mixing.multiply(sent, images);
    return images;
}

matrix_stack matched_mixing(const codebook& book, int rx_antennas)
{
    const int streams = book.antennas().positions();
    const int size = std::max(rx_antennas, streams);
    const std::vector<int> rows =
        dft_rows(rx_antennas, size, book.antennas().active() == 1);
    matrix_stack mixing({ 1, rx_antennas, streams });
    for (int r = 0; r < rx_antennas; ++r) {
        for (int a = 0; a < streams; ++a) {
            mixing(0, r, a) =
                std::polar(1 / std::sqrt(rx_antennas), 2 * M_PI * rows[r] * a / size);
        }
    }
    return mixing;
}

bool keeps_codewords_apart(const codebook& book, int rx_antennas)
{
    // Two codewords differ in at most 2·Na antennas, and so many columns are independent.
    const int streams = book.antennas().positions();
    return std::min(streams, 2 * book.antennas().active()) <= rx_antennas ||
           (book.subcarrier_bits() <= max_compared_bits &&
            !has_twins(subcarrier_images(book, matched_mixing(book, rx_antennas))));
}

void require_codewords_apart(const codebook& book, int rx_antennas)
{
    if (!keeps_codewords_apart(book, rx_antennas)) {
        const bool is_too_large = book.subcarrier_bits() > max_compared_bits;
        refuse("the matched precoder folds {} virtual antennas onto {} receive antennas, "
               "and with {} active it {} codewords apart. Use at least twice as many "
               "receive as active antennas, or the bd precoder.",
               book.antennas().positions(),
               rx_antennas,
               book.antennas().active(),
               is_too_large ? "cannot be shown to keep so many" : "cannot keep the");
    }
}

} // namespace gr::gsfim::core
