// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_SUBCARRIER_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_SUBCARRIER_SUM_INL_H
#undef INCLUDED_GSFIM_SUBCARRIER_SUM_INL_H
#else
#define INCLUDED_GSFIM_SUBCARRIER_SUM_INL_H
#endif

#include "detection/ep/posterior-inl.h"
#include "detection/iterative/pattern_sum-inl.h"
#include <algorithm>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! An entry's first and second moment.
struct lane_moments {
    vcomplex mean;
    vreal energy;
};

//! The posterior of one active subcarrier, with the priors of one slot's bits.
class lane_subcarrier_sum
{
public:
    explicit lane_subcarrier_sum(const codebook& book)
        : d_book(book),
          d_real_levels(book.symbols().real_axis().levels()),
          d_levels(d_real_levels + book.symbols().imag_axis().levels()),
          d_antennas(book.antennas()),
          d_slot_size(d_antennas.prior_size() +
                      size_t(book.antennas().active()) * d_levels),
          d_priors(book.subcarriers().active() * d_slot_size),
          d_likelihoods(size_t(book.entries()) * (d_levels + 1)),
          d_weights(d_antennas.places().size()),
          d_products(d_weights.size() * (d_levels + 2)),
          d_label_sums(size_t(book.antennas().active()) * d_levels)
    {
        for (const auto& axis :
             { book.symbols().real_axis(), book.symbols().imag_axis() }) {
            const size_t first = d_values.size();
            d_values.resize(first + axis.levels());
            for (int level = 0; level < axis.levels(); ++level) {
                d_values[first + constellation_axis::label(level)] = axis.value(level);
            }
        }
    }

    //! Takes the log2 likelihood ratios of all active subcarriers' bits.
    void set_priors(const vreal* llrs)
    {
        const constellation& points = d_book.symbols();
        for (int slot = 0; slot < d_book.subcarriers().active(); ++slot) {
            vreal* prior = &d_priors[slot * d_slot_size];
            d_antennas.prepare(llrs, prior);
            llrs += d_book.antennas().bits();
            prior += d_antennas.prior_size();
            for (int k = 0; k < d_book.antennas().active(); ++k) {
                spread_over_values(llrs, points.real_axis().bits, prior);
                spread_over_values(llrs + points.real_axis().bits,
                                   points.imag_axis().bits,
                                   prior + d_real_levels);
                for (int i = 0; i < d_levels; ++i, ++prior) {
                    *prior = exp2<least_log2_odds>(*prior);
                }
                llrs += points.bits();
            }
        }
    }

    //! Takes r and 1/v for each entry.
    void observe(const vcomplex* r, const vreal* precisions)
    {
        if (is_qpsk()) {
            observe_qpsk(r, precisions);
            return;
        }
        const constellation& points = d_book.symbols();
        lane_slicer slice(points);
        for (int j = 0; j < d_book.entries(); ++j) {
            vreal* own = &d_likelihoods[size_t(j) * (d_levels + 1)];
            vcomplex nearest = slice(r[j]);
            const vreal sharpness = splat(log2_of_e) * precisions[j];
            own[d_levels] =
                sharpness * add_real_product(zero(), nearest, r[j] + r[j] - nearest);
            const auto keep = [&own](int level, vreal odds) {
                own[constellation_axis::label(level)] = odds;
            };
            weigh_levels<least_log2_odds>(
                points.real_axis(), r[j].re, nearest.re, sharpness, keep);
            own += d_real_levels;
            weigh_levels<least_log2_odds>(
                points.imag_axis(), r[j].im, nearest.im, sharpness, keep);
        }
    }

    //! \name Sums over subcarrier \p f in \p slot
    //! Each returns its log2 odds against being inactive, and writes what follows if it
    //! is active.
    //! @{
    vreal sum(int f, int slot, lane_moments* antennas)
    {
        return is_qpsk() ? moments<2>(f, slot, antennas) : moments<0>(f, slot, antennas);
    }
    vreal sum(int f, int slot, bit_odds* bits)
    {
        return is_qpsk() ? odds_of_bits<2>(f, slot, bits)
                         : odds_of_bits<0>(f, slot, bits);
    }
    //! @}

private:
    bool is_qpsk() const { return d_book.symbols().order() == 4; }

    //! Each axis has the levels ±a, of which the nearer has the odds 1.
    void observe_qpsk(const vcomplex* r, const vreal* precisions)
    {
        const vreal a = splat(d_book.symbols().real_axis().value(1));
        vreal* own = d_likelihoods.data();
        for (int j = 0, count = d_book.entries(); j < count; ++j, own += 5) {
            const vreal sharpness = splat(log2_of_e) * precisions[j];
            const vreal slope = splat(-4.0F) * a * sharpness;
            const vreal parts[] = { r[j].re, r[j].im };
            vreal gaps = zero();
            for (int axis = 0; axis < 2; ++axis) {
                const vreal gap = slope * hn::Abs(parts[axis]);
                const vreal lesser = exp2<least_log2_odds>(gap);
                own[2 * axis] = hn::IfThenElse(parts[axis] > zero(), lesser, one());
                own[2 * axis + 1] = hn::IfThenElse(parts[axis] > zero(), one(), lesser);
                gaps += gap;
            }
            own[4] = hn::MulSub(splat(-0.5F), gaps, sharpness);
        }
    }

    /*!
     * \brief Calls `use(place, odds, real, imag)` for each antenna in each of its slots.
     *
     * The odds are those of the real axis's labels and then the imaginary one's, and the
     * two factors make them probabilities. Levels is how many each axis has, or 0 if that
     * is known only at run time.
     */
    template <int Levels, typename Use>
    HWY_INLINE vreal weigh(int f, int slot, bit_odds* index_bits, Use use)
    {
        const int real_levels = Levels > 0 ? Levels : d_real_levels;
        const int levels = Levels > 0 ? 2 * Levels : d_levels;
        const vreal* index_prior = &d_priors[slot * d_slot_size];
        const vreal* label_priors = index_prior + d_antennas.prior_size();
        const vreal* entries =
            &d_likelihoods[size_t(f) * d_book.antennas().positions() * (levels + 1)];

        vreal* weight = d_weights.data();
        vreal* products = d_products.data();
        for (const auto place : d_antennas.places()) {
            const vreal* likelihoods = entries + place.position * (levels + 1);
            const vreal* priors = label_priors + place.slot * levels;
            vreal real = zero();
            vreal imag = zero();
            for (int i = 0; i < real_levels; ++i) {
                real += products[i] = likelihoods[i] * priors[i];
            }
            for (int i = real_levels; i < levels; ++i) {
                imag += products[i] = likelihoods[i] * priors[i];
            }
            products[levels] = real;
            products[levels + 1] = imag;
            *weight++ = likelihoods[levels] + log2(real * imag);
            products += levels + 2;
        }

        const vreal total = d_antennas.sum(d_weights.data(), index_prior, index_bits);

        weight = d_weights.data();
        products = d_products.data();
        for (const auto place : d_antennas.places()) {
            const vreal share = *weight++ / (products[levels] * products[levels + 1]);
            use(place, products, share * products[levels + 1], share * products[levels]);
            products += levels + 2;
        }
        return total;
    }

    template <int Levels>
    HWY_FLATTEN vreal moments(int f, int slot, lane_moments* antennas)
    {
        const int real_levels = Levels > 0 ? Levels : d_real_levels;
        const int levels = Levels > 0 ? 2 * Levels : d_levels;
        const float* values = d_values.data();
        for (int a = 0; a < d_book.antennas().positions(); ++a) {
            antennas[a] = { complex_zero(), zero() };
        }
        return weigh<Levels>(
            f, slot, nullptr, [=](auto place, const vreal* odds, vreal real, vreal imag) {
                lane_moments& own = antennas[place.position];
                for (int i = 0; i < levels; ++i) {
                    const vreal moment =
                        (i < real_levels ? real : imag) * odds[i] * splat(values[i]);
                    (i < real_levels ? own.mean.re : own.mean.im) += moment;
                    own.energy = hn::MulAdd(moment, splat(values[i]), own.energy);
                }
            });
    }

    template <int Levels>
    HWY_FLATTEN vreal odds_of_bits(int f, int slot, bit_odds* bits)
    {
        const int real_levels = Levels > 0 ? Levels : d_real_levels;
        const int levels = Levels > 0 ? 2 * Levels : d_levels;
        const int real_bits = Levels == 2 ? 1 : d_book.symbols().real_axis().bits;
        const int imag_bits = Levels == 2 ? 1 : d_book.symbols().imag_axis().bits;
        vreal* sums = d_label_sums.data();
        std::fill_n(sums, d_label_sums.size(), zero());
        const vreal total = weigh<Levels>(
            f, slot, bits, [=](auto place, const vreal* odds, vreal real, vreal imag) {
                vreal* own = sums + place.slot * levels;
                for (int i = 0; i < levels; ++i) {
                    own[i] = hn::MulAdd(i < real_levels ? real : imag, odds[i], own[i]);
                }
            });
        bits += d_book.antennas().bits();
        for (int k = 0; k < d_book.antennas().active(); ++k, sums += levels) {
            fold_into_bits(sums, real_bits, bits);
            fold_into_bits(sums + real_levels, imag_bits, bits + real_bits);
            bits += real_bits + imag_bits;
        }
        return total;
    }

    codebook d_book;
    int d_real_levels;
    int d_levels;                // of both axes
    std::vector<float> d_values; // of their labels
    lane_pattern_sum d_antennas;
    size_t d_slot_size;
    lane_array<vreal> d_priors; // of each slot: its index, then each antenna's labels
    lane_array<vreal>
        d_likelihoods; // of each entry: its labels, then the best's log2 odds
    lane_array<vreal> d_weights;
    lane_array<vreal> d_products; // of each place: its labels, then each axis's sum
    lane_array<vreal> d_label_sums;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
