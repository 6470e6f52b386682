// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_SMMP_TREE_H
#define INCLUDED_GSFIM_DETECTION_SMMP_TREE_H

#include "detection/algorithm.h"
#include "detection/smmp/tuning.h"
#include <gnuradio/gsfim/core/codebook.h>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace gr::gsfim::core {

//! The candidates of the fast sMMP, level by level.
class smmp_tree
{
public:
    static constexpr int max_entries = max_gram_entries;

    //! A candidate whose children are to be chosen.
    struct parent {
        span<const int> entries;
        const sample* symbols;
        const uint64_t* allowed; //!< a bit for each entry that may come next
    };
    using chooser = std::function<span<const int>(const parent&)>;

    smmp_tree(const codebook& book, int children);

    //! Takes H̆ᴴH̆, column-major, and H̆ᴴy, and writes the best codeword that it finds.
    void search(const sample* gram,
                const sample* matched,
                const chooser& choose,
                span<sample> codeword);

private:
    //! A support. With LLᴴ its Gram matrix, it owns the last row of L.
    struct candidate {
        int parent;
        int entry;
        uint64_t signature; //!< of the set of entries, whatever their order
        float per_diagonal;
        sample whitened; //!< the last value of L⁻¹H̆ᴴy
        float explained; //!< the energy of all of them
        float residual;  //!< |y − H̆s|² − |y|²
    };

    struct level {
        std::vector<candidate> candidates;
        std::vector<sample> rows;    //!< conjugated
        std::vector<sample> symbols; //!< sliced
    };

    void grow(int depth, const chooser& choose);
    void trace(int depth, int index);
    void find_allowed(int depth);
    bool is_new(uint64_t signature);
    void add_child(int depth, int parent, int entry, uint64_t signature);
    float slice_and_measure(int size, sample* symbols);

    codebook d_book;
    std::vector<level> d_levels; // by the number of entries
    std::vector<uint64_t> d_entry_signatures;
    std::vector<uint64_t> d_seen; // an open hash table
    size_t d_seen_mask = 0;
    std::vector<int> d_survivors;

    const sample* d_gram = nullptr;
    const sample* d_matched = nullptr;
    float d_best_residual = 0;

    // One path from the root.
    std::vector<int> d_entries;
    std::vector<const candidate*> d_steps;
    std::vector<const sample*> d_rows;
    std::vector<sample> d_estimates;
    std::vector<pattern> d_antennas;
    std::vector<std::pair<uint8_t, uint8_t>>
        d_places; // each entry's subcarrier and antenna
    uint64_t d_allowed[max_entries / 64 + 1] = {};
};

} // namespace gr::gsfim::core

#endif
