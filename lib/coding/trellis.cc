// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/trellis.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "coding/trellis.cc"
#include <hwy/foreach_target.h>

#include "coding/bcjr-inl.h"
#include "coding/viterbi-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_trellis_decoder : public trellis_decoder
{
public:
    explicit lane_trellis_decoder(int warm_up) : d_bcjr(warm_up) {}

    size_t viterbi(span<const int8_t> inputs, span<uint8_t> data) override
    {
        return d_viterbi.decode(inputs, data);
    }

    void bcjr(span<float> llrs, span<float> data_llrs) override
    {
        d_bcjr.decode(llrs, data_llrs);
    }

private:
    lane_viterbi d_viterbi;
    lane_bcjr d_bcjr;
};

std::unique_ptr<trellis_decoder> make_lane_trellis_decoder(int warm_up)
{
    return std::make_unique<lane_trellis_decoder>(warm_up);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(make_lane_trellis_decoder);

std::unique_ptr<trellis_decoder> make_trellis_decoder(int warm_up)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_trellis_decoder)(warm_up);
}

} // namespace gr::gsfim::core
#endif
