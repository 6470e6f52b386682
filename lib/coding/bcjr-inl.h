// SPDX-License-Identifier: GPL-3.0-or-later

// The BCJR algorithm on probabilities, with a window of the block in each lane.
//
// The recursions need only multiplications and additions, so they are exact, and no
// slower than the max-log approximation, which would lose 0.7 dB in the iterative
// receiver.

#if defined(INCLUDED_GSFIM_BCJR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_BCJR_INL_H
#undef INCLUDED_GSFIM_BCJR_INL_H
#else
#define INCLUDED_GSFIM_BCJR_INL_H
#endif

#include "coding/trellis.h"
#include "lanes/lane_math-inl.h"
#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_bcjr
{
public:
    explicit lane_bcjr(int warm_up)
        : d_warm_up(warm_up),
          d_steps(longest_window + 2 * warm_up),
          d_alpha(longest_window),
          d_turns(2)
    {
    }

    void decode(span<float> llrs, span<float> data_llrs)
    {
        [[maybe_unused]] const no_denormals guard{};
        // Outside the block, the encoder rests in state 0 and sends zeros.
        const size_t steps = llrs.size() / 2;
        const size_t groups = (steps - 1) / (longest_window * lane_count) + 1;
        const size_t window = (steps - 1) / (groups * lane_count) + 1;
        d_padded.assign(2 * (groups * lane_count * window + 2 * d_warm_up),
                        -max_bcjr_input);
        std::copy(llrs.begin(), llrs.end(), &d_padded[2 * d_warm_up]);
        for (size_t first = 0; first < steps; first += lane_count * window) {
            load(first, window);
            run_forward(window);
            run_backward(window);
            store(first, window, llrs, data_llrs);
        }
    }

private:
    //! With AVX2, a window's forward probabilities then fit in a level 2 cache of 512
    //! KiB.
    static constexpr size_t longest_window = 192;

    // The states' sum falls by at most 2^-29 in a step. Renormalised to this in every
    // other one, a forward probability times a backward one is well within float.
    static constexpr float level = 0x1p50F;

    struct step {
        vreal llrs[3];      // the two coded bits', and the data bit's
        vreal chance[2][2]; // of each coded bit and value, over that of the likelier one
    };
    struct state_set {
        vreal of[trellis::states];
    };
    struct gammas {
        gammas() = default; // as in vcomplex, for NEON
        vreal of[4];
    };

    void load(size_t first, size_t window)
    {
        const size_t count = window + 2 * d_warm_up;
        for (size_t t = 0; t < count; ++t) {
            float* to = lane_floats(d_steps[t].llrs, 0);
            const float* from = &d_padded[2 * (first + t)];
            for (int lane = 0; lane < lane_count; ++lane, from += 2 * window) {
                to[lane] = from[0];
                to[lane_count + lane] = from[1];
            }
        }
        for (size_t t = 0; t < count; ++t) {
            for (int bit = 0; bit < 2; ++bit) {
                const vreal llr = d_steps[t].llrs[bit];
                const vreal lesser = exp2(splat(-log2_of_e) *
                                          hn::Min(hn::Abs(llr), splat(max_bcjr_input)));
                d_steps[t].chance[bit][0] = hn::IfThenElse(llr > zero(), lesser, one());
                d_steps[t].chance[bit][1] = hn::IfThenElse(llr > zero(), one(), lesser);
            }
        }
    }

    void store(size_t first, size_t window, span<float> llrs, span<float> data_llrs) const
    {
        for (int lane = 0; lane < lane_count; ++lane, first += window) {
            const step* own = &d_steps[d_warm_up];
            for (size_t t = first; t < std::min(first + window, llrs.size() / 2);
                 ++t, ++own) {
                llrs[2 * t] = lane_of(own->llrs[0], lane);
                llrs[2 * t + 1] = lane_of(own->llrs[1], lane);
                if (t < data_llrs.size()) {
                    data_llrs[t] = lane_of(own->llrs[2], lane);
                }
            }
        }
    }

    //! The branch probabilities of step \p t, scaled to suit the states that they
    //! multiply.
    HWY_INLINE gammas gammas_at(size_t t, const state_set& states) const
    {
        vreal scale = one();
        if (t % 2 == 0) {
            vreal sums[4] = { states.of[0], states.of[1], states.of[2], states.of[3] };
            for (int i = 4; i < trellis::states; i += 4) {
                for (int part = 0; part < 4; ++part) {
                    sums[part] += states.of[i + part];
                }
            }
            scale = splat(level) / ((sums[0] + sums[1]) + (sums[2] + sums[3]));
        }
        const auto& chance = d_steps[t].chance;
        gammas result;
        for (int bits = 0; bits < 4; ++bits) {
            result.of[bits] = chance[0][bits >> 1] * chance[1][bits & 1] * scale;
        }
        return result;
    }

    //! Calls `visit(i, bits)`, with constants, for each butterfly whose two coded bits
    //! have this parity. Half the trellis at a time fits in sixteen registers.
    template <int Parity, typename Visit, int... I>
    static HWY_INLINE void butterflies(Visit visit,
                                       std::integer_sequence<int, I...> /*all*/)
    {
        ((__builtin_parity(trellis::output(I, 0)) == Parity
              ? visit(I, std::integral_constant<int, trellis::output(I, 0)>())
              : void()),
         ...);
    }

    template <typename Visit>
    static HWY_INLINE void each_butterfly(Visit visit)
    {
        butterflies<0>(visit, std::make_integer_sequence<int, 32>());
        butterflies<1>(visit, std::make_integer_sequence<int, 32>());
    }

    HWY_FLATTEN void run_forward(size_t window)
    {
        state_set* alpha = &d_turns[0];
        std::fill_n(alpha->of, trellis::states, splat(level / trellis::states));
        for (size_t t = 0; t + 1 < d_warm_up + window; ++t) {
            state_set* next =
                t + 1 < d_warm_up ? &d_turns[(t + 1) % 2] : &d_alpha[t + 1 - d_warm_up];
            const gammas gamma = gammas_at(t, *alpha);
            each_butterfly([&](int i, int bits) {
                const vreal lower = held(alpha->of[i]);
                const vreal upper = held(alpha->of[i + 32]);
                const vreal straight = gamma.of[bits];
                const vreal crossed = gamma.of[3 - bits];
                next->of[2 * i] = hn::MulAdd(lower, straight, upper * crossed);
                next->of[2 * i + 1] = hn::MulAdd(lower, crossed, upper * straight);
            });
            alpha = next;
        }
    }

    HWY_FLATTEN void run_backward(size_t window)
    {
        size_t t = window + 2 * d_warm_up;
        std::fill_n(d_turns[t % 2].of, trellis::states, splat(level / trellis::states));
        while (t-- > d_warm_up + window) {
            step_back<false>(t);
        }
        for (++t; t-- > d_warm_up;) {
            step_back<true>(t);
        }
    }

    template <bool Decodes>
    HWY_INLINE void step_back(size_t t)
    {
        const state_set& beta = d_turns[(t + 1) % 2];
        state_set& earlier = d_turns[t % 2];
        const state_set& alpha = d_alpha[Decodes ? t - d_warm_up : 0];
        const gammas gamma = gammas_at(t, beta);
        // Of α·β over the branches with each input and pair of coded bits.
        vreal sums[2][4] = { { zero(), zero(), zero(), zero() },
                             { zero(), zero(), zero(), zero() } };
        each_butterfly([&](int i, int bits) {
            const vreal even = held(beta.of[2 * i]);
            const vreal odd = held(beta.of[2 * i + 1]);
            const vreal straight = gamma.of[bits];
            const vreal crossed = gamma.of[3 - bits];
            if constexpr (Decodes) {
                const vreal lower = held(alpha.of[i]);
                const vreal upper = held(alpha.of[i + 32]);
                sums[0][bits] = hn::MulAdd(lower, even, sums[0][bits]);
                sums[0][3 - bits] = hn::MulAdd(upper, even, sums[0][3 - bits]);
                sums[1][3 - bits] = hn::MulAdd(lower, odd, sums[1][3 - bits]);
                sums[1][bits] = hn::MulAdd(upper, odd, sums[1][bits]);
            }
            earlier.of[i] = hn::MulAdd(even, straight, odd * crossed);
            earlier.of[i + 32] = hn::MulAdd(even, crossed, odd * straight);
        });
        if constexpr (Decodes) {
            write_llrs(sums, d_steps[t]);
        }
    }

    //! Each coded bit's own probability is left out, which makes its LLR extrinsic.
    static HWY_INLINE void write_llrs(const vreal (&sums)[2][4], step& own)
    {
        const auto& chance = own.chance;
        vreal totals[3][2] = { { zero(), zero() },
                               { zero(), zero() },
                               { zero(), zero() } };
        for (int bits = 0; bits < 4; ++bits) {
            const int first = bits >> 1;
            const int second = bits & 1;
            const vreal either = sums[0][bits] + sums[1][bits];
            const vreal both = chance[0][first] * chance[1][second];
            totals[0][first] = hn::MulAdd(either, chance[1][second], totals[0][first]);
            totals[1][second] = hn::MulAdd(either, chance[0][first], totals[1][second]);
            totals[2][0] = hn::MulAdd(sums[0][bits], both, totals[2][0]);
            totals[2][1] = hn::MulAdd(sums[1][bits], both, totals[2][1]);
        }
        for (int i = 0; i < 3; ++i) {
            own.llrs[i] = splat(1 / log2_of_e) * log2_ratio(totals[i][1], totals[i][0]);
        }
    }

    size_t d_warm_up;
    std::vector<float> d_padded;
    lane_array<step> d_steps;
    lane_array<state_set> d_alpha;
    lane_array<state_set> d_turns; // for what is not kept
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
