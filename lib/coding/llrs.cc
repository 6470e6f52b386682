// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/llrs.h"
#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "coding/llrs.cc"
#include <hwy/foreach_target.h>

#include "lanes/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

void limit_in_lanes(span<float> llrs, float limit)
{
    size_t i = 0;
    for (; i + lane_count <= llrs.size(); i += lane_count) {
        const vreal given = hn::LoadU(real_tag, &llrs[i]);
        hn::StoreU(hn::IfThenZeroElse(hn::IsNaN(given), clamp(given, -limit, limit)),
                   real_tag,
                   &llrs[i]);
    }
    for (; i < llrs.size(); ++i) {
        llrs[i] = std::isnan(llrs[i]) ? 0 : std::clamp(llrs[i], -limit, limit);
    }
}

double summed_sizes_in_lanes(span<const float> llrs)
{
    vreal sums = zero();
    size_t i = 0;
    for (; i + lane_count <= llrs.size(); i += lane_count) {
        sums += hn::Abs(hn::LoadU(real_tag, &llrs[i]));
    }
    double sum = hn::GetLane(hn::SumOfLanes(real_tag, sums));
    for (; i < llrs.size(); ++i) {
        sum += std::abs(llrs[i]);
    }
    return sum;
}

double expected_errors_in_lanes(span<const float> llrs)
{
    vreal sums = zero();
    size_t i = 0;
    for (; i + lane_count <= llrs.size(); i += lane_count) {
        const vreal odds =
            exp2<-50>(splat(-log2_of_e) * hn::Abs(hn::LoadU(real_tag, &llrs[i])));
        sums += odds / (one() + odds);
    }
    double sum = hn::GetLane(hn::SumOfLanes(real_tag, sums));
    for (; i < llrs.size(); ++i) {
        sum += 1 / (1 + std::exp(std::abs(llrs[i])));
    }
    return sum;
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(limit_in_lanes);
HWY_EXPORT(summed_sizes_in_lanes);
HWY_EXPORT(expected_errors_in_lanes);

void limit_llrs(span<float> llrs, float limit)
{
    HWY_DYNAMIC_DISPATCH(limit_in_lanes)(llrs, limit);
}

double summed_sizes(span<const float> llrs)
{
    return HWY_DYNAMIC_DISPATCH(summed_sizes_in_lanes)(llrs);
}

double expected_errors(span<const float> llrs)
{
    return HWY_DYNAMIC_DISPATCH(expected_errors_in_lanes)(llrs);
}

} // namespace gr::gsfim::core
#endif
