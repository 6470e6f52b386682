// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_SOFT_OUTPUT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_SOFT_OUTPUT_INL_H
#undef INCLUDED_GSFIM_SOFT_OUTPUT_INL_H
#else
#define INCLUDED_GSFIM_SOFT_OUTPUT_INL_H
#endif

#include "detection/ep/soft_bits-inl.h"
#include "detection/ep/soft_observation-inl.h"
#include "detection/ep/tuning.h"
#include "lanes/lane_pool-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! Turns decided subblocks into LLRs, a whole batch at a time.
class lane_soft_output
{
public:
    lane_soft_output(lane_model& model,
                     const link_config& config,
                     const ep_tuning& tuning)
        : d_entries(model.entries()),
          d_tuning(tuning),
          d_observer(model, config, tuning.soft_regulariser),
          d_bits(config.codebook()),
          d_fields(1 + 3 * size_t(d_entries)),
          d_waiting(d_fields.size())
    {
    }

    struct decisions {
        lane_channel channel;
        const vcomplex* y;
        const vcomplex* codewords;
        vreal excess; //!< as in tuning.h
        vint subblocks;
    };

    //! The \p chosen lanes' LLRs are written now, or by a later call.
    void add(const decisions& d, vmask chosen, span<float> llrs)
    {
        const vreal caution = hn::MulAdd(splat(d_tuning.caution_per_excess),
                                         hn::Max(d.excess, zero()),
                                         splat(d_tuning.caution));
        vreal* fields = d_fields.data();
        fields[0] = hn::BitCast(real_tag, d.subblocks);
        d_observer.observe(
            d.channel, d.y, d.codewords, caution, r_in(fields), fields + 1);
        if (vreal* full = d_waiting.add(chosen, { d_fields })) {
            write(full, hn::FirstN(real_tag, lane_count), llrs);
        }
    }

    void finish(span<float> llrs)
    {
        vmask filled;
        if (vreal* rest = d_waiting.drain(filled); any(filled)) {
            write(rest, filled, llrs);
        }
    }

private:
    vcomplex* r_in(vreal* fields) const
    {
        return reinterpret_cast<vcomplex*>(fields + 1 + d_entries);
    }

    void write(vreal* fields, vmask filled, span<float> llrs)
    {
        d_bits.write(
            r_in(fields), fields + 1, filled, hn::BitCast(int_tag, fields[0]), llrs);
    }

    int d_entries;
    ep_tuning d_tuning;
    lane_soft_observer d_observer;
    lane_soft_bits d_bits;
    lane_array<vreal> d_fields; // the subblocks, each entry's 1/v, each entry's r
    lane_pool d_waiting;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
