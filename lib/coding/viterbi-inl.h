// SPDX-License-Identifier: GPL-3.0-or-later

// A Viterbi decoder with the 64 path metrics as bytes, in four 128-bit vectors. Wider
// ones would need shuffles across their halves, which lengthen every step.

#if defined(INCLUDED_GSFIM_VITERBI_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_VITERBI_INL_H
#undef INCLUDED_GSFIM_VITERBI_INL_H
#else
#define INCLUDED_GSFIM_VITERBI_INL_H
#endif

#include "coding/trellis.h"
#include "lanes/lanes-inl.h"
#include <algorithm>
#include <cstdint>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

struct lane_viterbi {
    static size_t decode(span<const int8_t> inputs, span<uint8_t> data)
    {
        return make_plain_trellis_decoder()->viterbi(inputs, data);
    }
};

#else

class lane_viterbi
{
public:
    lane_viterbi() : d_costs(size_t{ values } * values)
    {
        for (int pair = 0; pair < values * values; ++pair) {
            const int first = pair / values - max_viterbi_input;
            const int second = pair % values - max_viterbi_input;
            for (int i = 0; i < trellis::states; ++i) {
                const int bits = trellis::output(i % 32, i / 32);
                d_costs[pair].of[i] =
                    uint8_t(std::max(0, bits >= 2 ? -first : first) +
                            std::max(0, bits % 2 != 0 ? -second : second));
            }
        }
    }

    size_t decode(span<const int8_t> inputs, span<uint8_t> data)
    {
        d_decisions.resize(inputs.size() / 2 + 1);
        const size_t cost = find_survivors(inputs);
        trace_back(inputs.size() / 2, data);
        return cost;
    }

private:
    using byte_tag = hn::Full128<uint8_t>;
    using vbytes = hn::Vec<byte_tag>;

    static constexpr int values = 2 * max_viterbi_input + 1;

    // Two states' metrics differ by at most 6 · 14, and the best grows by at most 7 in a
    // step. Set back to this level every 8 steps, they stay within a byte.
    static constexpr uint8_t level = 100;
    static constexpr size_t steps_per_reset = 8;

    //! For one pair of inputs: the branches of states 0 to 31 for input 0, and then
    //! for 1.
    struct branch_costs {
        uint8_t of[trellis::states];
    };

    //! Sixteen butterflies. The decisions of the even states go 4 bytes before the odd.
    static HWY_INLINE void add_compare_select(vbytes lower,
                                              vbytes upper,
                                              const uint8_t* costs,
                                              uint8_t* decisions,
                                              vbytes* next)
    {
        const byte_tag tag;
        const vbytes straight = hn::Load(tag, costs);
        const vbytes crossed = hn::Load(tag, costs + 32);
        const vbytes even = hn::Min(lower + straight, upper + crossed);
        const vbytes odd = hn::Min(lower + crossed, upper + straight);
        hn::StoreMaskBits(tag, even == upper + crossed, decisions);
        hn::StoreMaskBits(tag, odd == upper + straight, decisions + 4);
        next[0] = hn::InterleaveLower(tag, even, odd);
        next[1] = hn::InterleaveUpper(tag, even, odd);
    }

    size_t find_survivors(span<const int8_t> inputs)
    {
        const byte_tag tag;
        const vbytes usual = hn::Set(tag, level);
        vbytes metrics[4] = {
            hn::IfThenZeroElse(hn::FirstN(tag, 1), usual), usual, usual, usual
        };
        const branch_costs* table = &d_costs[values * values / 2];
        auto* decisions = reinterpret_cast<uint8_t*>(d_decisions.data());
        int64_t removed = 0;
        for (size_t t = 0; t < inputs.size() / 2; ++t, decisions += 8) {
            const uint8_t* costs = table[inputs[2 * t] * values + inputs[2 * t + 1]].of;
            vbytes next[4];
            add_compare_select(metrics[0], metrics[2], costs, decisions, next);
            add_compare_select(
                metrics[1], metrics[3], costs + 16, decisions + 2, next + 2);
            if ((t + 1) % steps_per_reset == 0) {
                removed += hn::GetLane(next[0]) - level;
                const vbytes excess =
                    hn::TableLookupBytes(next[0], hn::Zero(tag)) - usual;
                for (vbytes& part : next) {
                    part = part - excess;
                }
            }
            for (int i = 0; i < 4; ++i) {
                metrics[i] = next[i];
            }
        }
        return size_t(removed + hn::GetLane(metrics[0]));
    }

    //! A state's decision is at the bit whose number is that state, rotated right by one.
    void trace_back(size_t steps, span<uint8_t> data) const
    {
        const uint64_t* decisions = d_decisions.data();
        uint64_t place = 0;
        const auto step_back = [&](size_t t) {
            const uint64_t oldest = decisions[t] >> place & 1;
            place = ((place & 1) << 5 | (place & 31) >> 1) | oldest << 4;
        };
        for (size_t t = steps; t > data.size(); --t) {
            step_back(t - 1);
        }
        for (size_t t = data.size(); t-- > 0; step_back(t)) {
            data[t] = uint8_t(place >> 5);
        }
    }

    lane_array<branch_costs> d_costs;
    std::vector<uint64_t> d_decisions;
};

#endif

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
