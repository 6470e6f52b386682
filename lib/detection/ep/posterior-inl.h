// SPDX-License-Identifier: GPL-3.0-or-later

// The exact posterior of a codeword s, given r = s + CN(0, v).

#if defined(INCLUDED_GSFIM_POSTERIOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_POSTERIOR_INL_H
#undef INCLUDED_GSFIM_POSTERIOR_INL_H
#else
#define INCLUDED_GSFIM_POSTERIOR_INL_H
#endif

#include "detection/lanes/codeword-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Calls `use(level, odds)` for each level of an axis, with odds relative to the
//! \p nearest. \p sharpness is log2(e)/v.
template <int Floor = -30, typename Use>
HWY_INLINE void weigh_levels(
    const constellation_axis& axis, vreal r, vreal nearest, vreal sharpness, Use use)
{
    const vreal mirror = r + r - nearest;
    for (int level = 0; level < axis.levels(); ++level) {
        const vreal value = splat(axis.value(level));
        use(level,
            exp2<Floor>(
                hn::Min(sharpness * (value - nearest) * (mirror - value), zero())));
    }
}

class lane_posterior
{
public:
    explicit lane_posterior(const codebook& book)
        : d_points(book.symbols()),
          d_size(book.subcarriers().positions()),
          d_streams(book.antennas().positions()),
          d_antennas(book.antennas(), d_size),
          d_subcarriers(book.subcarriers(), 1),
          d_symbols(book.entries()),
          d_entry_odds(book.entries()),
          d_subcarrier_odds(d_size),
          d_active(book.entries()),
          d_carrying(d_size)
    {
    }

    //! \p precisions is 1/v: one for all entries, or one for each.
    void infer(const vcomplex* r, span<const vreal> precisions)
    {
        const size_t stride = precisions.size() > 1 ? 1 : 0;
        if (d_points.order() == 4) {
            weigh_qpsk(r, precisions.data(), stride);
        } else {
            weigh_any(r, precisions.data(), stride);
        }
        d_antennas.weigh(d_entry_odds.data());
        for (int f = 0; f < d_size; ++f) {
            d_subcarrier_odds[f] = d_antennas.log2_sum(f);
        }
        d_subcarriers.weigh(d_subcarrier_odds.data());
        d_antennas.find_probabilities(d_active.data());
        d_subcarriers.find_probabilities(d_carrying.data());
    }

    //! Only as much of infer() as decide() needs: the likeliest codeword.
    void search(const vcomplex* r, const vreal* precisions)
    {
        lane_slicer slice(d_points);
        for (size_t j = 0; j < d_entry_odds.size(); ++j) {
            vcomplex nearest = slice(r[j]);
            d_entry_odds[j] =
                precisions[j] * add_real_product(zero(), nearest, r[j] + r[j] - nearest);
        }
        d_antennas.search(d_entry_odds.data());
        for (int f = 0; f < d_size; ++f) {
            d_subcarrier_odds[f] = d_antennas.best_weight(f);
        }
        d_subcarriers.search(d_subcarrier_odds.data());
    }

    //! Sums of the entries' variances.
    struct variances {
        vreal exact;
        vreal floored;
    };

    //! Writes the means of the entries on \p count subcarriers from \p first on.
    variances moments(int first, int count, vreal floor, vcomplex* means) const
    {
        const int streams = d_streams;
        const symbol* symbols = d_symbols.data();
        const vreal* active = d_active.data();
        variances sums{ zero(), zero() };
        for (int f = first, j = first * streams; f < first + count; ++f) {
            const vreal carrying = d_carrying[f];
            for (const int end = j + streams; j < end; ++j) {
                const vreal probability = carrying * active[j];
                vcomplex mean = probability * symbols[j].mean;
                const vreal variance =
                    hn::MulSub(probability, symbols[j].energy, norm(mean));
                sums.exact += variance;
                sums.floored += hn::Max(variance, floor);
                means[j] = copy(mean);
            }
        }
        return sums;
    }

    //! The likeliest support, with the nearest points on it.
    void decide(const vcomplex* r, vcomplex* codeword) const
    {
        lane_slicer slice(d_points);
        const int streams = d_streams;
        for (int f = 0; f < d_size; ++f) {
            const vmask carries = d_subcarriers.best().has(f);
            const lane_pattern& active = d_antennas.best(f);
            for (int a = 0; a < streams; ++a) {
                *codeword++ = keep_if(hn::And(carries, active.has(a)), slice(*r++));
            }
        }
    }

    //! \name The tables and their positions' log2 odds. Antennas have a set for each
    //! subcarrier, given that it is active.
    //! @{
    const lane_graph& antennas() const { return d_antennas; }
    const vreal* entry_odds() const { return d_entry_odds.data(); }
    const lane_graph& subcarriers() const { return d_subcarriers; }
    const vreal* subcarrier_odds() const { return d_subcarrier_odds.data(); }
    //! @}

private:
    //! Given that the entry is active.
    struct symbol {
        vcomplex mean;
        vreal energy;
    };

    // Every support has as many entries, so a factor common to all odds is left out.
    void weigh_any(const vcomplex* r, const vreal* precisions, size_t stride)
    {
        struct sums {
            vreal odds, first, second;
        };
        const auto sum_over =
            [&](const constellation_axis& axis, vreal x, vreal nearest, vreal sharpness) {
                sums total{ zero(), zero(), zero() };
                weigh_levels(axis, x, nearest, sharpness, [&](int level, vreal odds) {
                    const vreal moment = odds * splat(axis.value(level));
                    total.odds += odds;
                    total.first += moment;
                    total.second =
                        hn::MulAdd(moment, splat(axis.value(level)), total.second);
                });
                return total;
            };
        lane_slicer slice(d_points);
        for (size_t j = 0; j < d_symbols.size(); ++j) {
            vcomplex nearest = slice(r[j]);
            const vreal sharpness = splat(log2_of_e) * precisions[j * stride];
            sums re = sum_over(d_points.real_axis(), r[j].re, nearest.re, sharpness);
            sums im = sum_over(d_points.imag_axis(), r[j].im, nearest.im, sharpness);
            const vreal odds = re.odds * im.odds;
            const vreal per_re = im.odds / odds;
            const vreal per_im = re.odds / odds;
            d_symbols[j] = { { re.first * per_re, im.first * per_im },
                             hn::MulAdd(re.second, per_re, im.second * per_im) };
            d_entry_odds[j] =
                hn::MulAdd(sharpness,
                           add_real_product(zero(), nearest, r[j] + r[j] - nearest),
                           log2(odds));
        }
    }

    //! weigh_any() where each axis has the levels ±a.
    void weigh_qpsk(const vcomplex* r, const vreal* precisions, size_t stride)
    {
        const vreal a = splat(d_points.real_axis().value(1));
        symbol* symbols = d_symbols.data();
        vreal* log_odds = d_entry_odds.data();
        for (size_t j = 0, count = d_symbols.size(); j < count; ++j) {
            const vreal precision = precisions[j * stride];
            const vreal slope = splat(-4 * log2_of_e) * a * precision;
            vcomplex gap{ slope * hn::Abs(r[j].re), slope * hn::Abs(r[j].im) };
            vcomplex other{ exp2(gap.re), exp2(gap.im) };
            const vreal odds = (one() + other.re) * (one() + other.im);
            const vreal scale = a / odds;
            const vreal both = hn::NegMulAdd(other.re, other.im, one());
            const vreal tilt = other.im - other.re;
            symbols[j] = { { hn::CopySign(scale * (both + tilt), r[j].re),
                             hn::CopySign(scale * (both - tilt), r[j].im) },
                           one() };
            log_odds[j] =
                hn::MulAdd(splat(-0.5F),
                           gap.re + gap.im,
                           hn::NegMulAdd(splat(log2_of_e), precision, log2(odds)));
        }
    }

    constellation d_points;
    int d_size;
    int d_streams;
    lane_graph d_antennas;
    lane_graph d_subcarriers;
    lane_array<symbol> d_symbols;
    lane_array<vreal> d_entry_odds;
    lane_array<vreal> d_subcarrier_odds;
    lane_array<vreal> d_active;
    lane_array<vreal> d_carrying;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
