// SPDX-License-Identifier: GPL-3.0-or-later

#include "detection/smmp/tree.h"
#include "lanes/complex_math.h"
#include <gnuradio/gsfim/core/random.h>
#include <algorithm>
#include <cmath>
#include <complex>
#include <iterator>
#include <numeric>

namespace gr::gsfim::core {


smmp_tree::smmp_tree(const codebook& book, int children)
    : d_book(book),
      d_levels(book.active_entries() + 1),
      d_entry_signatures(book.entries()),
      d_entries(book.active_entries()),
      d_steps(book.active_entries()),
      d_rows(book.active_entries()),
      d_estimates(book.active_entries()),
      d_antennas(book.subcarriers().positions())
{
    random_draw(0, random_purpose::detector_starts, 1)
        .fill_bytes({ reinterpret_cast<uint8_t*>(d_entry_signatures.data()),
                      d_entry_signatures.size() * sizeof(uint64_t) });
    for (int j = 0; j < book.entries(); ++j) {
        d_places.emplace_back(j / book.antennas().positions(),
                              j % book.antennas().positions());
    }
    size_t most = 1;
    for (size_t size = 1; size < d_levels.size(); ++size) {
        most = std::min(most, smmp_max_candidates) * children;
        d_levels[size].candidates.reserve(most);
        d_levels[size].rows.resize(most * size);
        d_levels[size].symbols.resize(most * size);
    }
    d_levels.front().candidates.push_back({});
}

void smmp_tree::search(const sample* gram,
                       const sample* matched,
                       const chooser& choose,
                       span<sample> codeword)
{
    d_gram = gram;
    d_matched = matched;
    d_best_residual = INFINITY;
    const int size = d_book.active_entries();
    for (int depth = 0; depth < size; ++depth) {
        grow(depth, choose);
    }
    // The last level keeps only the candidates that improve on those before.
    const int best = int(d_levels[size].candidates.size()) - 1;
    trace(size, best);
    std::fill(codeword.begin(), codeword.end(), sample{});
    for (int k = 0; k < size; ++k) {
        codeword[d_entries[k]] = d_levels[size].symbols[best * size + k];
    }
}

void smmp_tree::grow(int depth, const chooser& choose)
{
    const auto& parents = d_levels[depth].candidates;
    d_survivors.resize(parents.size());
    std::iota(d_survivors.begin(), d_survivors.end(), 0);
    if (parents.size() > smmp_max_candidates) {
        std::nth_element(
            d_survivors.begin(),
            d_survivors.begin() + smmp_max_candidates,
            d_survivors.end(),
            [&](int a, int b) { return parents[a].residual < parents[b].residual; });
        d_survivors.resize(smmp_max_candidates);
    }
    d_levels[depth + 1].candidates.clear();
    d_seen_mask =
        ~size_t{ 0 } >> __builtin_clzll(2 * d_levels[depth + 1].candidates.capacity());
    d_seen.assign(d_seen_mask + 1, 0);

    for (const int index : d_survivors) {
        trace(depth, index);
        find_allowed(depth);
        const sample* symbols = d_levels[depth].symbols.data() + index * depth;
        for (const int entry :
             choose({ { d_entries.data(), size_t(depth) }, symbols, d_allowed })) {
            const uint64_t signature =
                parents[index].signature ^ d_entry_signatures[entry];
            if (is_new(signature)) {
                add_child(depth, index, entry, signature);
            }
        }
    }
}

void smmp_tree::trace(int depth, int index)
{
    for (int size = depth; size > 0; --size) {
        const candidate& step = d_levels[size].candidates[index];
        d_steps[size - 1] = &step;
        d_rows[size - 1] = &d_levels[size].rows[index * size];
        d_entries[size - 1] = step.entry;
        index = step.parent;
    }
}

void smmp_tree::find_allowed(int depth)
{
    pattern used = 0;
    for (int k = 0; k < depth; ++k) {
        const auto [f, a] = d_places[d_entries[k]];
        used |= only(f);
        d_antennas[f] |= only(a);
    }
    std::fill(std::begin(d_allowed), std::end(d_allowed), 0);
    for (const int f : active_in(used | d_book.subcarriers().extensions(used))) {
        const pattern antennas =
            d_book.antennas().extensions(std::exchange(d_antennas[f], 0));
        const unsigned first = f * d_book.antennas().positions();
        d_allowed[first / 64] |= antennas << first % 64;
        d_allowed[first / 64 + 1] |= antennas >> 1 >> (63 - first % 64);
    }
}

bool smmp_tree::is_new(uint64_t signature)
{
    size_t slot = signature & d_seen_mask;
    while (d_seen[slot] != 0 && d_seen[slot] != signature) {
        slot = (slot + 1) & d_seen_mask;
    }
    return std::exchange(d_seen[slot], signature) == 0;
}

void smmp_tree::add_child(int depth, int parent, int entry, uint64_t signature)
{
    const int size = depth + 1;
    level& own = d_levels[size];
    const sample* column = d_gram + entry * d_book.entries();
    sample* row = &own.rows[own.candidates.size() * size];
    float pivot = column[entry].real();
    sample rest = d_matched[entry];
    for (int i = 0; i < depth; ++i) {
        sample sum = column[d_entries[i]];
        for (int m = 0; m < i; ++m) {
            sum -= times(std::conj(d_rows[i][m]), row[m]);
        }
        row[i] = sum *= d_steps[i]->per_diagonal;
        pivot -= std::norm(sum);
        rest -= times(std::conj(sum), d_steps[i]->whitened);
    }
    const float diagonal = std::sqrt(std::max(0.0F, pivot) + smmp_regulariser);
    row[depth] = diagonal;
    candidate child{ parent, entry, signature, 1 / diagonal, rest / diagonal, 0, 0 };
    child.explained =
        d_levels[depth].candidates[parent].explained + std::norm(child.whitened);

    const bool is_last = size == d_book.active_entries();
    const bool has_rival = is_last && !own.candidates.empty();
    const float slack = smmp_regulariser * float(size) * d_book.symbols().peak_energy();
    if (has_rival && -child.explained - slack >= d_best_residual) {
        return; // slicing can only add to the residual of least squares
    }
    d_steps[depth] = &child;
    d_rows[depth] = row;
    child.residual = slice_and_measure(size, &own.symbols[own.candidates.size() * size]) -
                     child.explained;
    if (!has_rival || child.residual < d_best_residual) {
        d_best_residual = is_last ? child.residual : d_best_residual;
        own.candidates.push_back(child);
    }
}

float smmp_tree::slice_and_measure(int size, sample* symbols)
{
    float excess = 0;
    for (int i = size - 1; i >= 0; --i) {
        sample estimate = d_steps[i]->whitened;
        sample error = estimate;
        for (int m = size - 1; m > i; --m) {
            estimate -= times(d_rows[m][i], d_estimates[m]);
            error -= times(d_rows[m][i], symbols[m]);
        }
        d_estimates[i] = estimate * d_steps[i]->per_diagonal;
        symbols[i] = d_book.symbols().slice(d_estimates[i]);
        excess += std::norm(error - d_rows[i][i].real() * symbols[i]) -
                  smmp_regulariser * std::norm(symbols[i]);
    }
    return excess;
}

} // namespace gr::gsfim::core
