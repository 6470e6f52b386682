// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_ROTATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_ROTATION_INL_H
#undef INCLUDED_GSFIM_ROTATION_INL_H
#else
#define INCLUDED_GSFIM_ROTATION_INL_H
#endif

#include "lanes/lanes-inl.h"
#include <gnuradio/gsfim/core/rotation.h>
#include <complex>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Multiplies subblocks by A ⊗ I, or by its adjoint.
template <bool Adjoint>
class lane_rotation
{
public:
    explicit lane_rotation(const link_config& config)
        : d_size(config.subblock_size()),
          d_streams(config.virtual_antennas()),
          d_is_identity(!config.is_rotated()),
          d_is_crm(config.rotation() == "crm")
    {
        const rotation a(config);
        for (int row = 0; row < d_size; ++row) {
            for (int column = 0; column < d_size; ++column) {
                d_matrix.push_back(Adjoint ? std::conj(a(column, row)) : a(row, column));
            }
        }
    }

    //! Returns \p out, or \p in where there is nothing to do. They must not overlap.
    HWY_INLINE const vcomplex* operator()(const vcomplex* in, vcomplex* out) const
    {
        if (d_is_identity) {
            return in;
        }
        if (!d_is_crm) {
            by_matrix(in, out);
        } else if (d_size == 2) {
            by_butterflies<2>(in, out);
        } else {
            by_butterflies<4>(in, out);
        }
        return out;
    }

private:
    //! The complex rotation matrix (CRM) is a Hadamard matrix over pairs of subcarriers,
    //! times A2 within each pair. Radix is how many subcarriers the first pass takes at
    //! once.
    template <int Radix>
    void by_butterflies(const vcomplex* in, vcomplex* out) const
    {
        const int streams = d_streams;
        const int entries = d_size * streams;
        vcomplex even_turn = splat(d_matrix[0]);
        vcomplex odd_turn = splat(d_matrix[d_size + 1]);
        for (int first = 0; first < entries; first += Radix * streams) {
            for (int j = first; j < first + streams; ++j) {
                vcomplex x[Radix];
                for (int f = 0; f < Radix; f += 2) {
                    x[f] = held(in[j + f * streams]);
                    x[f + 1] = held(in[j + (f + 1) * streams]);
                    turn_pair(even_turn, odd_turn, x[f], x[f + 1]);
                }
                for (int f = 0; f < 2; ++f) {
                    if constexpr (Radix == 4) {
                        out[j + f * streams] = x[f] + x[f + 2];
                        out[j + (f + 2) * streams] = x[f] - x[f + 2];
                    } else {
                        out[j + f * streams] = copy(x[f]);
                    }
                }
            }
        }
        for (int half = Radix * streams; half < entries; half *= 2) {
            for (int first = 0; first < entries; first += 2 * half) {
                for (int j = first; j < first + half; ++j) {
                    vcomplex lower = copy(out[j]);
                    out[j] = lower + out[j + half];
                    out[j + half] = lower - out[j + half];
                }
            }
        }
    }

    //! A2 is [[1, j], [j, 1]] times a diagonal matrix of phase rotations.
    static HWY_INLINE void
    turn_pair(vcomplex even_turn, vcomplex odd_turn, vcomplex& even, vcomplex& odd)
    {
        vcomplex a = Adjoint ? copy(even) : even_turn * even;
        vcomplex b = Adjoint ? copy(odd) : odd_turn * odd;
        if (Adjoint) {
            even = even_turn * vcomplex{ a.re + b.im, a.im - b.re };
            odd = odd_turn * vcomplex{ b.re + a.im, b.im - a.re };
        } else {
            even = { a.re - b.im, a.im + b.re };
            odd = { b.re - a.im, b.im + a.re };
        }
    }

    void by_matrix(const vcomplex* in, vcomplex* out) const
    {
        const int size = d_size;
        const int streams = d_streams;
        for (int row = 0; row < size; ++row) {
            const sample* factors = &d_matrix[row * size];
            for (int a = 0; a < streams; ++a) {
                vcomplex sum = complex_zero();
                for (int column = 0; column < size; ++column) {
                    sum = add_product(
                        sum, splat(factors[column]), in[column * streams + a]);
                }
                out[row * streams + a] = sum;
            }
        }
    }

    int d_size;
    int d_streams;
    bool d_is_identity;
    bool d_is_crm;
    std::vector<sample> d_matrix;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
