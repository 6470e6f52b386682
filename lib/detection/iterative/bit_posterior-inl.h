// SPDX-License-Identifier: GPL-3.0-or-later

// The exact posterior of a codeword s, given r = s + CN(0, v) and a prior on each bit.
//
// Which bits a subcarrier carries depends on its slot among the active ones. So it has a
// sum for each slot that it can have: Naf·(Nf − Naf + 1) sums in all.

#if defined(INCLUDED_GSFIM_BIT_POSTERIOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_BIT_POSTERIOR_INL_H
#undef INCLUDED_GSFIM_BIT_POSTERIOR_INL_H
#else
#define INCLUDED_GSFIM_BIT_POSTERIOR_INL_H
#endif

#include "detection/iterative/subcarrier_sum-inl.h"
#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_bit_posterior
{
public:
    explicit lane_bit_posterior(const codebook& book)
        : d_book(book),
          d_subcarriers(book.subcarriers()),
          d_subcarrier(book),
          d_index_prior(d_subcarriers.prior_size()),
          d_weights(d_subcarriers.places().size()),
          d_place_moments(d_weights.size() * book.antennas().positions()),
          d_place_bits(d_weights.size() * book.subcarrier_bits()),
          d_bits(book.bits())
    {
    }

    //! Takes each bit's log2 likelihood ratio.
    void set_priors(const vreal* llrs)
    {
        d_subcarriers.prepare(llrs, d_index_prior.data());
        d_subcarrier.set_priors(llrs + d_book.subcarriers().bits());
    }

    //! Takes r and 1/v for each entry.
    void observe(const vcomplex* r, const vreal* precisions)
    {
        d_subcarrier.observe(r, precisions);
    }

    void find_moments(lane_moments* entries)
    {
        const int streams = d_book.antennas().positions();
        weigh(d_place_moments.data(), streams, nullptr);
        std::fill_n(entries, d_book.entries(), lane_moments{ complex_zero(), zero() });
        const vreal* probability = d_weights.data();
        const lane_moments* given = d_place_moments.data();
        for (const auto place : d_subcarriers.places()) {
            lane_moments* own = entries + place.position * streams;
            for (int a = 0; a < streams; ++a, ++given) {
                own[a].mean = add_product(own[a].mean, *probability, given->mean);
                own[a].energy = hn::MulAdd(*probability, given->energy, own[a].energy);
            }
            ++probability;
        }
    }

    //! Writes each bit's a posteriori log2 likelihood ratio.
    void find_llrs(vreal* llrs)
    {
        const int width = d_book.subcarrier_bits();
        d_bits.clear();
        weigh(d_place_bits.data(), width, d_bits.data());
        const vreal* probability = d_weights.data();
        const bit_odds* given = d_place_bits.data();
        for (const auto place : d_subcarriers.places()) {
            bit_odds* own = &d_bits[d_book.subcarriers().bits() + place.slot * width];
            for (int i = 0; i < width; ++i, ++given) {
                own[i].of[0] = hn::MulAdd(*probability, given->of[0], own[i].of[0]);
                own[i].of[1] = hn::MulAdd(*probability, given->of[1], own[i].of[1]);
            }
            ++probability;
        }
        for (size_t i = 0; i < d_bits.size(); ++i) {
            llrs[i] = log2_ratio(d_bits[i].of[1], d_bits[i].of[0]);
        }
    }

private:
    //! Leaves each place's probability in d_weights, and \p width results for it.
    template <typename Result>
    void weigh(Result* results, int width, bit_odds* index_bits)
    {
        vreal* weight = d_weights.data();
        for (const auto place : d_subcarriers.places()) {
            *weight++ = d_subcarrier.sum(place.position, place.slot, results);
            results += width;
        }
        d_subcarriers.sum(d_weights.data(), d_index_prior.data(), index_bits);
    }

    codebook d_book;
    lane_pattern_sum d_subcarriers;
    lane_subcarrier_sum d_subcarrier;
    lane_array<vreal> d_index_prior;
    lane_array<vreal> d_weights;
    lane_array<lane_moments> d_place_moments;
    lane_array<bit_odds> d_place_bits;
    lane_array<bit_odds> d_bits;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
