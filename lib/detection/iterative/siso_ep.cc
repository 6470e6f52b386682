// SPDX-License-Identifier: GPL-3.0-or-later

// The iterative receiver's EP, with a subblock in each lane. siso_ep_plain.cc has the
// formulas.

#include "detection/iterative/siso_detector.h"
#include <algorithm>
#include <cstdint>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/iterative/siso_ep.cc"
#include <hwy/foreach_target.h>

#include "detection/iterative/bit_posterior-inl.h"
#include "detection/lanes/detector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class lane_siso_ep : public siso_detector, private lane_detector
{
public:
    lane_siso_ep(const link_config& config, const siso_tuning& tuning)
        : lane_detector(config),
          d_tuning(tuning),
          d_entries(model().entries()),
          d_groups(config.is_rotated() ? 1 : config.subblock_size()),
          d_state_size(5 * size_t(d_entries) + d_groups),
          d_states(d_state_size),
          d_likeliest(book()),
          d_posterior(book()),
          d_filter(model().rows()),
          d_unbiasing(d_entries),
          d_codewords(d_entries),
          d_moments(d_entries),
          d_prior_llrs(book().bits()),
          d_llrs(book().bits())
    {
    }

    void learn_channel(const_signal_view channel, float noise_power) override
    {
        set_channel(channel, noise_power);
    }

    void decide(const_signal_view received, span<uint8_t> bits) override
    {
        detect(received, { bits, {}, {} });
    }

    void
    pass(const_signal_view received, span<const float> priors, span<float> llrs) override
    {
        [[maybe_unused]] const no_denormals guard{};
        const size_t batches = received.items() / lane_count + 1;
        if (d_states.size() < batches * d_state_size) {
            d_states = lane_array<vreal>(batches * d_state_size);
        }
        d_prior_llrs.clear();
        d_posterior.set_priors(d_prior_llrs.data());
        d_priors = priors;
        d_batch = 0;
        detect(received, { {}, llrs, {} });
    }

private:
    //! What a batch keeps between passes: the Gaussian prior, and r = s + CN(0, v).
    struct state {
        vcomplex* prior_mean;
        vcomplex* r;
        vreal* precisions;       //!< 1/v
        vreal* prior_precisions; //!< λ, for each group of entries that a rotation mixes
    };

    state state_of(size_t batch) const
    {
        auto* values = reinterpret_cast<vcomplex*>(&d_states[batch * d_state_size]);
        auto* rest = reinterpret_cast<vreal*>(values + 2 * d_entries);
        return { values, values + d_entries, rest, rest + d_entries };
    }

    void process(const lane_batch& batch, const detection_output& output) override
    {
        if (output.llrs.empty()) {
            const state own = state_of(0);
            begin(batch, own);
            d_likeliest.search(own.r, own.precisions);
            d_likeliest.decide(own.r, d_codewords.data());
            writer().write(
                d_codewords.data(), batch.filled, batch.subblocks, output.bits);
            return;
        }
        const state own = state_of(d_batch++);
        if (d_priors.empty()) {
            begin(batch, own);
        } else {
            load_priors(batch.subblocks);
            d_posterior.observe(own.r, own.precisions);
            d_posterior.find_moments(d_moments.data());
            update_prior(own);
            design_filter(batch.channel, own);
            estimate(batch.channel,
                     model().error(batch.channel, batch.y, own.prior_mean),
                     own);
        }
        d_posterior.observe(own.r, own.precisions);
        write_extrinsic(batch, output.llrs);
    }

    //! The first estimate, whose filter depends on the channel alone.
    void begin(const lane_batch& batch, const state& own)
    {
        std::fill_n(own.prior_mean, d_entries, complex_zero());
        std::fill_n(
            own.prior_precisions, d_groups, splat(float(1 / book().entry_power())));
        if (batch.has_new_channel) {
            design_filter(batch.channel, own);
        } else if (d_last_precisions != own.precisions) {
            std::copy_n(d_last_precisions, d_entries, own.precisions);
        }
        d_last_precisions = own.precisions;
        estimate(batch.channel, batch.y, own);
    }

    //! Also finds each entry's gain through the filter, and from that its 1/v.
    void design_filter(lane_channel channel, const state& own)
    {
        const int streams = book().antennas().positions();
        const int rows = model().rows() / d_groups;
        const int entries = d_entries / d_groups;
        const vreal share = splat(float(streams) / float(entries));
        for (int group = 0; group < d_groups; ++group) {
            const vreal precision = own.prior_precisions[group];
            const int first = group * rows;
            for (int k = first; k < first + rows; ++k) {
                d_filter[k] =
                    one() / hn::MulAdd(precision, *channel.noise_power, channel.gains[k]);
            }
            for (int a = 0; a < streams; ++a) {
                vreal gain = zero();
                for (int k = first; k < first + rows; ++k) {
                    gain = hn::MulAdd(
                        d_filter[k], norm(channel.rows[k * streams + a]), gain);
                }
                gain =
                    clamp(gain * share, siso_tuning::least_gain, siso_tuning::most_gain);
                const vreal unbiasing = one() / gain;
                const vreal observed = precision * gain / (one() - gain);
                for (int j = group * entries + a; j < (group + 1) * entries;
                     j += streams) {
                    d_unbiasing[j] = unbiasing;
                    own.precisions[j] = observed;
                }
            }
        }
    }

    void estimate(lane_channel channel, const vcomplex* error, const state& own)
    {
        const vcomplex* correction = model().correlate(channel, error, d_filter.data());
        for (int j = 0; j < d_entries; ++j) {
            own.r[j] = add_product(own.prior_mean[j], d_unbiasing[j], correction[j]);
        }
    }

    //! The posterior, with the observation taken out again, is the next Gaussian prior.
    void update_prior(const state& own)
    {
        const int entries = d_entries / d_groups;
        const vreal per_entry = splat(1 / float(entries));
        for (int group = 0; group < d_groups; ++group) {
            const int first = group * entries;
            vreal variance = zero();
            vreal observed = zero();
            for (int j = first; j < first + entries; ++j) {
                variance += per_entry * (d_moments[j].energy - norm(d_moments[j].mean));
                observed += per_entry * own.precisions[j];
            }
            const vreal w =
                clamp(variance * observed, d_tuning.floor, d_tuning.ceiling) / observed;
            const vreal kept = splat(1 - d_tuning.damping) * own.prior_precisions[group];
            own.prior_precisions[group] =
                hn::MulAdd(splat(d_tuning.damping), one() / w - observed, kept);
            const vreal old_share = kept / own.prior_precisions[group];
            for (int j = first; j < first + entries; ++j) {
                const vreal seen =
                    hn::Min(w * own.precisions[j], splat(d_tuning.ceiling));
                const vreal new_share = (one() - old_share) / (one() - seen);
                own.prior_mean[j] = add_product(old_share * own.prior_mean[j],
                                                new_share,
                                                d_moments[j].mean - seen * own.r[j]);
            }
        }
    }

    void load_priors(vint subblocks)
    {
        const size_t bits = d_prior_llrs.size();
        for (int lane = 0; lane < lane_count; ++lane) {
            const float* from = &d_priors[lane_of(subblocks, lane) * bits];
            float* to = lane_floats(d_prior_llrs.data(), lane);
            for (size_t i = 0; i < bits; ++i) {
                to[i * lane_count] = log2_of_e * from[i];
            }
        }
        d_posterior.set_priors(d_prior_llrs.data());
    }

    void write_extrinsic(const lane_batch& batch, span<float> llrs)
    {
        const size_t bits = d_llrs.size();
        d_posterior.find_llrs(d_llrs.data());
        for (size_t i = 0; i < bits; ++i) {
            d_llrs[i] = clamp((d_llrs[i] - d_prior_llrs[i]) * splat(1 / log2_of_e),
                              -detector::max_llr,
                              detector::max_llr);
        }
        for (const int lane : active_in(lanes_in(batch.filled))) {
            float* out = &llrs[lane_of(batch.subblocks, lane) * bits];
            for (size_t i = 0; i < bits; ++i) {
                out[i] = lane_of(d_llrs[i], lane);
            }
        }
    }

    siso_tuning d_tuning;
    int d_entries;
    int d_groups;
    size_t d_state_size;
    lane_array<vreal> d_states;
    span<const float> d_priors; // none in the first pass
    size_t d_batch = 0;         // they come in the same order in every pass
    const vreal* d_last_precisions = nullptr;

    lane_posterior d_likeliest;
    lane_bit_posterior d_posterior;
    lane_array<vreal> d_filter;
    lane_array<vreal> d_unbiasing;
    lane_array<vcomplex> d_codewords;
    lane_array<lane_moments> d_moments;
    lane_array<vreal> d_prior_llrs; // in powers of two
    lane_array<vreal> d_llrs;
};

std::unique_ptr<siso_detector> make_lane_siso_ep(const link_config& config,
                                                 const siso_tuning& tuning)
{
    return std::make_unique<lane_siso_ep>(config, tuning);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(make_lane_siso_ep);

std::unique_ptr<siso_detector> make_tuned_siso_ep(const link_config& config,
                                                  const siso_tuning& tuning)
{
    return HWY_DYNAMIC_DISPATCH(make_lane_siso_ep)(config, tuning);
}

std::unique_ptr<siso_detector> make_siso_ep(const link_config& config)
{
    return make_tuned_siso_ep(config, {});
}

} // namespace gr::gsfim::core
#endif
