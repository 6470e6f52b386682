// SPDX-License-Identifier: GPL-3.0-or-later

#if defined(INCLUDED_GSFIM_DETECTOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef INCLUDED_GSFIM_DETECTOR_INL_H
#undef INCLUDED_GSFIM_DETECTOR_INL_H
#else
#define INCLUDED_GSFIM_DETECTOR_INL_H
#endif

#include "detection/lanes/codeword-inl.h"
#include "detection/lanes/reduction-inl.h"
#include <algorithm>
#include <cstdint>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

//! A subblock in each lane.
struct lane_batch {
    vreal* channel_fields;
    lane_channel channel;
    bool has_new_channel; //!< false if the last batch had the same ones in the same lanes
    const vcomplex* y;    //!< ỹ
    vreal unexplained;    //!< the energy of y outside the channel's range
    vint subblocks;       //!< their numbers
    vmask filled;
};

//! What the lane detectors share: preparing the channels, and dealing subblocks to lanes.
class lane_detector : public detection_algorithm
{
public:
    void set_channel(const_signal_view channel, float noise_power) final
    {
        const size_t groups = (channel.items() + lane_count - 1) / lane_count;
        if (d_groups.size() < (groups + 1) * d_group_fields) {
            d_groups = lane_array<vreal>((groups + 1) * d_group_fields);
        }
        d_round = int(channel.items());
        d_remainder = d_round % lane_count;
        for (size_t g = 0; g < groups; ++g) {
            const group prepared = group_at(g);
            *prepared.scale = d_reduction.reduce(lane_group(channel, g * lane_count),
                                                 noise_power,
                                                 d_model.channel_at(prepared.fields),
                                                 prepared.front);
        }
    }

    void detect(const_signal_view received, const detection_output& output) final
    {
        const int rounds = int(received.items() / d_round);
        const int whole_groups = d_round / lane_count;
        for (int g = 0; g < whole_groups; ++g) {
            for (int round = 0; round < rounds; ++round) {
                const vint subblocks =
                    hn::Iota(int_tag, round * d_round + g * lane_count);
                process(load(group_at(g), round == 0, received, subblocks, lane_count),
                        output);
            }
        }
        detect_remainder(received, output);
        finish(output);
    }

protected:
    explicit lane_detector(const link_config& config)
        : d_config(config),
          d_model(config),
          d_reduction(config),
          d_writer(config.codebook()),
          d_group_fields(d_model.channel_fields() + 1 + 2 * d_reduction.front_size()),
          d_groups(0),
          d_raw(size_t(config.subblock_size()) * config.rx_antennas()),
          d_y(d_raw.size())
    {
    }

    virtual void process(const lane_batch& batch, const detection_output& output) = 0;

    //! Completes the subblocks that process() has put aside.
    virtual void finish(const detection_output& /*output*/) {}

    const codebook& book() const { return d_config.codebook(); }
    lane_model& model() { return d_model; }
    lane_bit_writer& writer() { return d_writer; }

private:
    //! The prepared channels of lane_count subblocks.
    struct group {
        vreal* fields; // a lane_channel's, and then the rest
        vreal* scale;
        vcomplex* front;
    };

    group group_at(size_t index) const
    {
        vreal* fields = &d_groups[index * d_group_fields];
        vreal* scale = fields + d_model.channel_fields();
        return { fields, scale, reinterpret_cast<vcomplex*>(scale + 1) };
    }

    //! The channels that do not fill a group share batches across rounds.
    void detect_remainder(const_signal_view received, const detection_output& output)
    {
        const int left = d_remainder;
        const int count = int(received.items() / d_round) * left;
        const group source = group_at(d_round / lane_count);
        for (int first = 0; first < count; first += lane_count) {
            const group dealt = group_at(d_round / lane_count + 1);
            HWY_ALIGN int32_t channels[lane_count];
            HWY_ALIGN int32_t subblocks[lane_count];
            for (int lane = 0; lane < lane_count; ++lane) {
                const int i = std::min(first + lane, count - 1);
                channels[lane] = i % left;
                subblocks[lane] = (i / left + 1) * d_round - left + i % left;
            }
            const bool is_new = first == 0 || lane_count % left != 0;
            const auto order = hn::SetTableIndices(real_tag, channels);
            for (size_t i = 0; is_new && i < d_group_fields; ++i) {
                dealt.fields[i] = hn::TableLookupLanes(source.fields[i], order);
            }
            process(
                load(
                    dealt, is_new, received, hn::Load(int_tag, subblocks), count - first),
                output);
        }
    }

    lane_batch load(const group& prepared,
                    bool is_new,
                    const_signal_view received,
                    vint subblocks,
                    int filled)
    {
        const sample* sources[lane_count];
        for (int lane = 0; lane < lane_count; ++lane) {
            sources[lane] = received.item(lane_of(subblocks, lane));
        }
        // The next batch is usually these subblocks' next round, which the processor
        // cannot guess.
        const size_t next = size_t(lane_of(subblocks, 0)) + d_round;
        if (next + lane_count <= received.items()) {
            for (const sample* line = received.item(next);
                 line < received.item(next + lane_count);
                 line += 8) {
                __builtin_prefetch(line, 0, 2);
            }
        }
        vcomplex* raw = d_raw.data();
        load_lanes(sources, received.antennas(), raw);
        for (int i = 0; i < received.antennas(); ++i) {
            vcomplex value = hn::Neg(*prepared.scale) * raw[i];
            raw[i] = keep_if(norm(value) < splat(max_received * max_received), value);
        }
        const int rx = d_config.rx_antennas();
        vcomplex* y = d_y.data();
        subtract_blocks(d_model.zeros(),
                        { prepared.front, d_config.subblock_size(), rx, rx },
                        raw,
                        y);

        const int rank = d_model.rank();
        vreal unexplained = zero();
        for (int f = 0; rank < rx && f < d_config.subblock_size(); ++f) {
            unexplained += energy(y + f * rx + rank, rx - rank);
            std::memmove(
                static_cast<void*>(y + f * rank), y + f * rx, rank * sizeof(vcomplex));
        }
        return { prepared.fields,
                 d_model.channel_at(prepared.fields),
                 is_new,
                 d_y.data(),
                 unexplained,
                 subblocks,
                 hn::FirstN(real_tag, std::min(filled, lane_count)) };
    }

    link_config d_config;
    lane_model d_model;
    lane_reduction d_reduction;
    lane_bit_writer d_writer;
    size_t d_group_fields;
    lane_array<vreal> d_groups; // and one more, to deal the remainder into
    int d_round = 0;
    int d_remainder = 0;
    lane_array<vcomplex> d_raw;
    lane_array<vcomplex> d_y;
};

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
