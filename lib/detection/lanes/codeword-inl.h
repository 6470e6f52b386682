// SPDX-License-Identifier: GPL-3.0-or-later

// Codewords in lanes: slicing to them, and reading their bits.

#if defined(INCLUDED_GSFIM_CODEWORD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_CODEWORD_INL_H
#undef INCLUDED_GSFIM_CODEWORD_INL_H
#else
#define INCLUDED_GSFIM_CODEWORD_INL_H
#endif

#include "detection/lanes/graph-inl.h"
#include <gnuradio/gsfim/core/codebook.h>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_axis
{
public:
    explicit lane_axis(const constellation_axis& axis)
        : d_lowest(splat(axis.lowest)),
          d_step(splat(axis.step)),
          d_per_step(splat(1 / axis.step)),
          d_offset(splat(-axis.lowest / axis.step)),
          d_top(splat(float(axis.levels() - 1))),
          d_is_binary(axis.bits == 1)
    {
    }

    //! The value of the nearest level. NaN gives a level too.
    HWY_INLINE vreal slice(vreal x) const
    {
        return d_is_binary ? hn::CopySign(d_lowest, x)
                           : hn::MulAdd(level(x), d_step, d_lowest);
    }

    //! The Gray code of the nearest level.
    HWY_INLINE vint label(vreal x) const
    {
        const vint whole = hn::ConvertTo(int_tag, level(x));
        return hn::Xor(whole, hn::ShiftRight<1>(whole));
    }

private:
    HWY_INLINE vreal level(vreal x) const
    {
        const vreal exact = hn::MulAdd(x, d_per_step, d_offset);
        return hn::Round(hn::Min(hn::IfThenElseZero(exact > zero(), exact), d_top));
    }

    vreal d_lowest, d_step, d_per_step, d_offset, d_top;
    bool d_is_binary;
};

//! Π_A: the nearest point of the constellation.
struct lane_slicer {
    lane_axis real;
    lane_axis imag;

    explicit lane_slicer(const constellation& points)
        : real(points.real_axis()), imag(points.imag_axis())
    {
    }

    HWY_INLINE vcomplex operator()(vcomplex x) const
    {
        return { real.slice(x.re), imag.slice(x.im) };
    }

    //! Whether \p x is nearer to its slice than to zero.
    static HWY_INLINE vmask beats_zero(vcomplex x, vcomplex point)
    {
        return norm(x - point) < norm(x);
    }
};

//! lane_slicer for QPSK alone.
struct qpsk_slicer {
    vreal level;

    explicit qpsk_slicer(const constellation& points)
        : level(splat(points.real_axis().value(1)))
    {
    }

    HWY_INLINE vcomplex operator()(vcomplex x) const
    {
        return { hn::CopySignToAbs(level, x.re), hn::CopySignToAbs(level, x.im) };
    }
    HWY_INLINE vmask beats_zero(vcomplex x, vcomplex /*point*/) const
    {
        return hn::Abs(x.re) + hn::Abs(x.im) > level;
    }
};

//! Copies the \p chosen lanes of \p from over those of \p to.
inline void copy_lanes(vmask chosen, const vcomplex* from, vcomplex* to, int count)
{
    for (int j = 0; j < count; ++j) {
        to[j] = choose(chosen, from[j], to[j]);
    }
}

class lane_bit_writer
{
public:
    explicit lane_bit_writer(const codebook& book)
        : d_book(book),
          d_labels(book.entries()),
          d_antennas(book.subcarriers().positions())
    {
    }

    //! Writes the bits of each \p chosen lane's codeword at its subblock's place.
    void
    write(const vcomplex* codewords, vmask chosen, vint subblocks, span<uint8_t> bits)
    {
        lane_pattern subcarriers = read(codewords);
        const lane_pattern* antennas = d_antennas.data();
        const vint* labels = d_labels.data();
        const size_t width = d_book.bits();
        for (const int lane : active_in(lanes_in(chosen))) {
            d_book.write_bits(
                subcarriers.in_lane(lane),
                [=](int f) { return antennas[f].in_lane(lane); },
                [=](int entry) { return lane_of(labels[entry], lane); },
                &bits[lane_of(subblocks, lane) * width]);
        }
    }

private:
    static HWY_INLINE void
    add(lane_pattern& set, int position, decltype(hn::FirstN(int_tag, 0)) where)
    {
        vint& word = set.words[position >> 5];
        word = hn::Or(word, hn::IfThenElseZero(where, lane_pattern::bit(position)));
    }

    lane_pattern read(const vcomplex* codewords)
    {
        lane_slicer slicer(d_book.symbols());
        const int shift = d_book.symbols().imag_axis().bits;
        const int streams = d_book.antennas().positions();
        lane_pattern subcarriers{ hn::Zero(int_tag), hn::Zero(int_tag) };
        for (int f = 0; f < int(d_antennas.size()); ++f) {
            lane_pattern& antennas = d_antennas[f];
            antennas.words[0] = antennas.words[1] = hn::Zero(int_tag);
            for (int a = 0; a < streams; ++a) {
                // No constellation has a point on the imaginary axis.
                const vcomplex& value = codewords[f * streams + a];
                add(antennas, a, hn::RebindMask(int_tag, value.re != zero()));
                d_labels[f * streams + a] =
                    hn::Or(hn::ShiftLeftSame(slicer.real.label(value.re), shift),
                           slicer.imag.label(value.im));
            }
            add(subcarriers,
                f,
                hn::Or(antennas.words[0], antennas.words[1]) != hn::Zero(int_tag));
        }
        return subcarriers;
    }

    codebook d_book;
    lane_array<vint> d_labels;
    lane_array<lane_pattern> d_antennas;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
