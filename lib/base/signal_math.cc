// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/signal_math.h"
#include "lanes/complex_math.h"
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/signal_math.cc"
#include <hwy/foreach_target.h>

#include "base/antenna_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

void sum_floats(span<const float> values, int width, float* totals)
{
    sum_by_antenna<1>(values.size(), width, totals, [=](auto load, vreal* sums) {
        sums[0] += load(values.data());
    });
}

void sum_squares(span<const float> values, int width, float* totals)
{
    sum_by_antenna<1>(values.size(), width, totals, [=](auto load, vreal* sums) {
        sums[0] = hn::MulAdd(load(values.data()), load(values.data()), sums[0]);
    });
}

float energy_in_lanes(span<const float> values)
{
    constexpr int together = 4;
    vreal sums[together] = { zero(), zero(), zero(), zero() };
    size_t i = 0;
    for (; i + together * lane_count <= values.size(); i += together * lane_count) {
        for (int k = 0; k < together; ++k) {
            const vreal x = hn::LoadU(real_tag, &values[i + k * lane_count]);
            sums[k] = hn::MulAdd(x, x, sums[k]);
        }
    }
    float sum =
        hn::GetLane(hn::SumOfLanes(real_tag, (sums[0] + sums[1]) + (sums[2] + sums[3])));
    for (; i < values.size(); ++i) {
        sum += values[i] * values[i];
    }
    return sum;
}

void mix_in_lanes(
    span<const sample> in, sample offset, const sample* factors, sample turn, sample* out)
{
    size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
    const auto load = [](const sample* values) {
        return hn::LoadU(real_tag, reinterpret_cast<const float*>(values));
    };
    const auto pairs = [](float even, float odd) {
        return hn::OddEven(splat(odd), splat(even));
    };
    const vreal offsets = pairs(offset.real(), offset.imag());
    const vreal turn_real = splat(turn.real());
    const vreal turn_imag = pairs(-turn.imag(), turn.imag());
    for (; i + lane_count / 2 <= in.size(); i += lane_count / 2) {
        const vreal x = load(&in[i]) - offsets;
        const vreal turned =
            hn::MulAdd(x, turn_real, hn::Reverse2(real_tag, x) * turn_imag);
        const vreal factor = load(factors + i);
        const vreal crossed = hn::Reverse2(real_tag, turned) * hn::DupOdd(factor);
        hn::StoreU(hn::MulAdd(crossed, pairs(-1, 1), turned * hn::DupEven(factor)),
                   real_tag,
                   reinterpret_cast<float*>(out + i));
    }
#endif
    for (; i < in.size(); ++i) {
        out[i] = times(times(in[i] - offset, turn), factors[i]);
    }
}

size_t clip_floats(span<float> values)
{
    size_t clipped = 0;
    size_t i = 0;
    for (; i + lane_count <= values.size(); i += lane_count) {
        const vreal x = hn::LoadU(real_tag, &values[i]);
        if (const vmask beyond = hn::Not(hn::Abs(x) <= one()); any(beyond)) {
            clipped += hn::CountTrue(real_tag, beyond);
            hn::StoreU(
                hn::IfThenElse(beyond, hn::CopySign(one(), x), x), real_tag, &values[i]);
        }
    }
    for (; i < values.size(); ++i) {
        if (!(std::abs(values[i]) <= 1)) {
            ++clipped;
            values[i] = std::copysign(1.0F, values[i]);
        }
    }
    return clipped;
}

void filter_floats(const float* in, int width, span<const float> taps, span<float> out)
{
    constexpr int together = 8;
    size_t i = 0;
    for (; i + together * lane_count <= out.size(); i += together * lane_count) {
        vreal sums[together];
        std::fill_n(sums, together, zero());
        for (size_t t = 0; t < taps.size(); ++t) {
            for (int k = 0; k < together; ++k) {
                sums[k] =
                    hn::MulAdd(splat(taps[t]),
                               hn::LoadU(real_tag, in + i + t * width + k * lane_count),
                               sums[k]);
            }
        }
        for (int k = 0; k < together; ++k) {
            hn::StoreU(sums[k], real_tag, &out[i + k * lane_count]);
        }
    }
    // The same operations on one lane, so that it does not matter how a signal is split.
    for (const hn::CappedTag<float, 1> single; i < out.size(); ++i) {
        auto sum = hn::Zero(single);
        for (size_t t = 0; t < taps.size(); ++t) {
            sum = hn::MulAdd(
                hn::Set(single, taps[t]), hn::Set(single, in[i + t * width]), sum);
        }
        out[i] = hn::GetLane(sum);
    }
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(sum_floats);
HWY_EXPORT(sum_squares);
HWY_EXPORT(mix_in_lanes);
HWY_EXPORT(clip_floats);
HWY_EXPORT(filter_floats);
HWY_EXPORT(energy_in_lanes);

double energy_of(span<const sample> values)
{
    return HWY_DYNAMIC_DISPATCH(energy_in_lanes)(
        floats_of(const_signal_view(values.data(), values.size(), 1)));
}

void mix_values(
    span<const sample> in, sample offset, const sample* factors, sample turn, sample* out)
{
    HWY_DYNAMIC_DISPATCH(mix_in_lanes)(in, offset, factors, turn, out);
}

size_t clip_values(signal_view signal)
{
    return HWY_DYNAMIC_DISPATCH(clip_floats)(floats_of(signal));
}

std::vector<float> antenna_powers(const_signal_view signal)
{
    std::vector<float> powers(size_t{ 2 } * signal.antennas());
    HWY_DYNAMIC_DISPATCH(sum_squares)
    (floats_of(signal), int(powers.size()), powers.data());
    for (size_t antenna = 0; antenna < powers.size() / 2; ++antenna) {
        powers[antenna] =
            (powers[2 * antenna] + powers[2 * antenna + 1]) / float(signal.items());
    }
    powers.resize(signal.antennas());
    return powers;
}

void write_means(const_signal_view signal, signal_view means)
{
    const span<float> first = floats_of(means.slice(0, 1));
    HWY_DYNAMIC_DISPATCH(sum_floats)(floats_of(signal), int(first.size()), first.data());
    for (float& mean : first) {
        mean /= float(signal.items());
    }
    for (size_t done = 1; done < means.items(); done *= 2) {
        std::copy(means.item(0),
                  means.item(std::min(done, means.items() - done)),
                  means.item(done));
    }
}

void filter_values(const_signal_view in, span<const float> taps, signal_view out)
{
    HWY_DYNAMIC_DISPATCH(filter_floats)
    (floats_of(in).data(), 2 * in.antennas(), taps, floats_of(out));
}

} // namespace gr::gsfim::core
#endif
