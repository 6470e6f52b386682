// SPDX-License-Identifier: GPL-3.0-or-later

// Log-likelihood ratios from the posterior.
//
// A bit's place depends on the patterns, so each bit is a mixture over them. Bits are
// mixed as biases, P(1) − P(0), which are linear in the probabilities.

#if defined(INCLUDED_GSFIM_SOFT_BITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_SOFT_BITS_INL_H
#undef INCLUDED_GSFIM_SOFT_BITS_INL_H
#else
#define INCLUDED_GSFIM_SOFT_BITS_INL_H
#endif

#include "detection/ep/posterior-inl.h"
#include <gnuradio/gsfim/core/detector.h>
#include <algorithm>
#include <cmath>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_soft_bits
{
public:
    explicit lane_soft_bits(const codebook& book)
        : d_book(book),
          d_posterior(book),
          d_biases(book.bits()),
          d_subcarrier_biases(book.subcarrier_bits()),
          d_label_biases(size_t(book.antennas().positions()) * book.symbols().bits())
    {
    }

    //! Writes the LLRs of each \p chosen lane, given each entry's r and 1/v, at its
    //! subblock's place.
    void write(const vcomplex* r,
               const vreal* precisions,
               vmask chosen,
               vint subblocks,
               span<float> llrs)
    {
        d_posterior.infer(r, { precisions, size_t(d_book.entries()) });
        mix_subblock(r, precisions);

        const size_t bits = d_biases.size();
        const float limit = std::tanh(detector::max_llr / 2);
        for (size_t i = 0; i < bits; ++i) {
            const vreal bias = clamp(d_biases[i], -limit, limit);
            const vreal size = log2((one() + hn::Abs(bias)) / (one() - hn::Abs(bias)));
            d_biases[i] = hn::CopySign(
                hn::Min(size * splat(1 / log2_of_e), splat(detector::max_llr)), bias);
        }
        for (const int lane : active_in(lanes_in(chosen))) {
            float* out = &llrs[lane_of(subblocks, lane) * bits];
            for (size_t i = 0; i < bits; ++i) {
                out[i] = lane_of(d_biases[i], lane);
            }
        }
    }

private:
    //! Adds \p biases, times \p probability, to the field that a slot has in \p fields.
    static void
    mix(vreal probability, const vreal* biases, int width, vreal* fields, int slot)
    {
        for (int i = 0; i < width; ++i) {
            fields[slot * width + i] =
                hn::MulAdd(probability, biases[i], fields[slot * width + i]);
        }
    }

    void mix_subblock(const vcomplex* r, const vreal* precisions)
    {
        const pattern_table& table = d_book.subcarriers();
        const auto& nodes = d_posterior.subcarriers().nodes();
        d_biases.clear();
        index_biases(table,
                     d_posterior.subcarrier_odds(),
                     d_posterior.subcarriers(),
                     0,
                     d_biases.data());
        for (int f = 0; f < table.positions(); ++f) {
            const int first = f * d_book.antennas().positions();
            mix_subcarrier(f, r + first, precisions + first);
            for (size_t i = 1; i < nodes.size(); ++i) {
                if (nodes[i].position == f) {
                    mix(d_posterior.subcarriers().taken(int(i)),
                        d_subcarrier_biases.data(),
                        d_book.subcarrier_bits(),
                        &d_biases[table.bits()],
                        nodes[i].slot);
                }
            }
        }
    }

    //! The bits of subcarrier \p f, given that it is active.
    void mix_subcarrier(int f, const vcomplex* r, const vreal* precisions)
    {
        const pattern_table& table = d_book.antennas();
        const constellation& points = d_book.symbols();
        lane_slicer slice(points);
        const int width = points.bits();
        for (int a = 0; a < table.positions(); ++a) {
            vcomplex nearest = slice(r[a]);
            const vreal sharpness = splat(log2_of_e) * precisions[a];
            vreal* label = &d_label_biases[a * width];
            axis_biases(points.real_axis(), r[a].re, nearest.re, sharpness, label);
            axis_biases(points.imag_axis(),
                        r[a].im,
                        nearest.im,
                        sharpness,
                        label + points.real_axis().bits);
        }
        d_subcarrier_biases.clear();
        index_biases(table,
                     d_posterior.entry_odds() + f * table.positions(),
                     d_posterior.antennas(),
                     f,
                     d_subcarrier_biases.data());
        const auto& nodes = d_posterior.antennas().nodes();
        for (size_t i = 1; i < nodes.size(); ++i) {
            mix(d_posterior.antennas().taken(int(i), f),
                &d_label_biases[nodes[i].position * width],
                width,
                &d_subcarrier_biases[table.bits()],
                nodes[i].slot);
        }
    }

    //! Gathers the odds of the values of a field of bits.
    class bias_counter
    {
    public:
        explicit bias_counter(int width) : d_width(width)
        {
            std::fill_n(d_ones, max_width, zero());
        }

        HWY_INLINE void add(uint64_t value, vreal odds)
        {
            d_total += odds;
            for (const int bit : active_in(value)) {
                d_ones[bit] += odds;
            }
        }

        HWY_INLINE void write(vreal* biases) const
        {
            const vreal scale = splat(2.0F) / d_total;
            for (int i = 0; i < d_width; ++i) {
                biases[i] = hn::MulSub(d_ones[d_width - 1 - i], scale, one());
            }
        }

    private:
        static constexpr int max_width = 8;
        vreal d_total = zero();
        vreal d_ones[max_width];
        int d_width;
    };

    static HWY_INLINE void axis_biases(const constellation_axis& axis,
                                       vreal r,
                                       vreal nearest,
                                       vreal sharpness,
                                       vreal* biases)
    {
        bias_counter counter(axis.bits);
        weigh_levels(axis, r, nearest, sharpness, [&](int level, vreal odds) {
            counter.add(constellation_axis::label(level), odds);
        });
        counter.write(biases);
    }

    static void index_biases(const pattern_table& table,
                             const vreal* log_odds,
                             const lane_graph& graph,
                             int set,
                             vreal* biases)
    {
        if (table.size() > max_summed_patterns) {
            approximate_index_biases(table, graph.best(set), graph.spread(set), biases);
            return;
        }

        bias_counter counter(table.bits());
        vreal best = zero();
        for (int position = 0; position < table.positions(); ++position) {
            best += hn::IfThenElseZero(graph.best(set).has(position), log_odds[position]);
        }
        for (uint64_t index = 0; index < table.size(); ++index) {
            vreal sum = zero();
            for (const int position : active_in(table.at(index))) {
                sum += log_odds[position];
            }
            counter.add(index, exp2(hn::Min(sum - best, zero())));
        }
        counter.write(biases);
    }

    codebook d_book;
    lane_posterior d_posterior;
    lane_array<vreal> d_biases;
    lane_array<vreal> d_subcarrier_biases;
    lane_array<vreal> d_label_biases;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
