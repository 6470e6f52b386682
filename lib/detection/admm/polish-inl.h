// SPDX-License-Identifier: GPL-3.0-or-later

// Step 11 of Algorithm 3. Every lane has a different support, so no factorisation suits
// them all. Conjugate gradients need only products by H̆ᴴH̆, masked to the support.

#if defined(INCLUDED_GSFIM_POLISH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_POLISH_INL_H
#undef INCLUDED_GSFIM_POLISH_INL_H
#else
#define INCLUDED_GSFIM_POLISH_INL_H
#endif

#include "detection/admm/linear_steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_polisher
{
public:
    lane_polisher(lane_linear_steps& linear, const codebook& book)
        : d_linear(linear),
          d_points(book.symbols()),
          d_entries(book.entries()),
          d_max_steps(book.active_entries() + 2),
          d_solution(d_entries),
          d_gradient(d_entries),
          d_direction(d_entries)
    {
    }

    //! Replaces \p codeword by the sliced MMSE estimate on its support.
    void polish(vreal noise_power, vcomplex* codeword)
    {
        const int entries = d_entries;
        const vcomplex* matched = d_linear.matched();
        vreal error = zero();
        for (int j = 0; j < entries; ++j) {
            d_solution[j] = complex_zero();
            d_direction[j] = d_gradient[j] =
                keep_if(codeword[j].re != zero(), matched[j]);
            error += norm(d_gradient[j]);
        }
        // Converged once the gradient has fallen by 60 dB.
        const vreal enough = hn::MulAdd(error, splat(1e-6F), splat(1e-20F));
        for (int steps = 0; steps < d_max_steps && any(error > enough); ++steps) {
            error = step(noise_power, codeword, error, error > enough);
        }
        lane_slicer slice(d_points);
        for (int j = 0; j < entries; ++j) {
            codeword[j] = keep_if(codeword[j].re != zero(), slice(d_solution[j]));
        }
    }

private:
    //! Lanes that are not \p moving keep their solution and gradient.
    vreal step(vreal noise_power, const vcomplex* codeword, vreal error, vmask moving)
    {
        const int entries = d_entries;
        vcomplex* direction = d_direction.data();
        const vcomplex* echo = d_linear.gram_times(direction);
        vreal curvature = noise_power * energy(direction, entries);
        for (int j = 0; j < entries; ++j) {
            curvature += add_real_product(zero(), direction[j], echo[j]);
        }
        moving = hn::And(moving, curvature > zero());
        const vreal length = hn::IfThenElseZero(moving, error / curvature);

        vreal new_error = zero();
        for (int j = 0; j < entries; ++j) {
            vcomplex change = keep_if(codeword[j].re != zero(),
                                      add_product(echo[j], noise_power, direction[j]));
            d_solution[j] = add_product(d_solution[j], length, direction[j]);
            d_gradient[j] = add_product(d_gradient[j], hn::Neg(length), change);
            new_error += norm(d_gradient[j]);
        }
        const vreal memory = hn::IfThenElseZero(moving, new_error / error);
        for (int j = 0; j < entries; ++j) {
            direction[j] = add_product(d_gradient[j], memory, direction[j]);
        }
        return hn::IfThenElseZero(moving, new_error);
    }

    lane_linear_steps& d_linear;
    constellation d_points;
    int d_entries;
    int d_max_steps;
    lane_array<vcomplex> d_solution;
    lane_array<vcomplex> d_gradient;
    lane_array<vcomplex> d_direction;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
