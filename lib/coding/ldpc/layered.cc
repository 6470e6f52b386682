// SPDX-License-Identifier: GPL-3.0-or-later

// Layered belief propagation on 16-bit LLRs. A layer is a row of circulants, whose Z
// checks share no bit, so each lane holds one check.
//
// A layer writes each column back in the order of its own checks, and the next one reads
// it from the difference of their shifts on. A copy of the column's start follows its
// end, so a cyclic shift costs no more than an unaligned load.

#include "coding/ldpc/graph_decoder.h"
#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "coding/ldpc/layered.cc"
#include <hwy/foreach_target.h>

#include "coding/ldpc/check_node-inl.h"
#include "lanes/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

using namespace check_node;

class layered_decoder : public ldpc::graph_decoder
{
public:
    explicit layered_decoder(const ldpc::lifted_graph& graph)
        : d_z(graph.lifting()),
          d_padded((d_z + step - 1) / step * step),
          d_rotations(graph.columns()),
          d_sums(size_t(graph.columns()) * (d_padded + step)),
          d_messages(graph.circulants().size() * d_padded),
          d_summaries(size_t{ 3 } * d_padded)
    {
        for (const ldpc::circulant& block : graph.circulants()) {
            d_rotations[block.column] = block.shift;
        }
        std::vector<int> latest = d_rotations;
        for (int row = 0; row < graph.rows(); ++row) {
            const span<const ldpc::circulant> blocks = graph.row(row);
            layer& added = d_layers.emplace_back();
            for (int check = 0; check < d_z; check += step) {
                for (const auto& [number, shift] : blocks) {
                    added.in_turn.push_back(
                        place(number, check + shift - latest[number]));
                    added.at_rest.push_back(
                        place(number, check + shift - d_rotations[number]));
                }
            }
            for (const auto& [number, shift] : blocks) {
                added.columns.push_back(place(number, 0));
                latest[number] = shift;
            }
        }
    }

    void start(span<const float> llrs) override
    {
        d_messages.clear();
        for_each_run(llrs.size(), [&](size_t first, int16_t* sums, int count) {
            const float* given = &llrs[first];
            for (int i = 0; i < count; ++i) {
                // The cast rounds down, since the offset makes all values positive.
                sums[i] = int16_t(int(most + 0.5F - unit * given[i]) - most);
            }
        });
        for (size_t number = 0; number < d_rotations.size(); ++number) {
            repeat_start(column(number), d_z);
        }
    }

    void iterate() override
    {
        int16_t* messages = d_messages.data();
        for (const layer& checks : d_layers) {
            gather(checks, messages);
            scatter(checks, messages);
            messages += checks.columns.size() * d_padded;
        }
    }

    bool has_codeword() const override
    {
        for (const layer& checks : d_layers) {
            const size_t degree = checks.columns.size();
            for (int i = 0; i < d_z; i += lanes) {
                const uint16_t* places = &checks.at_rest[i / step * degree];
                vllr signs = hn::Zero(tag);
                for (size_t k = 0; k < degree; ++k) {
                    signs = hn::Xor(signs, hn::LoadU(tag, &d_sums[places[k] + i % step]));
                }
                if (!hn::AllFalse(
                        tag, hn::And(signs < hn::Zero(tag), hn::FirstN(tag, d_z - i)))) {
                    return false;
                }
            }
        }
        return true;
    }

    void posteriors(span<float> llrs) const override
    {
        for_each_run(llrs.size(), [&](size_t first, const int16_t* sums, int count) {
            float* found = &llrs[first];
            for (int i = 0; i < count; ++i) {
                found[i] = float(sums[i]) * (-1.0F / unit);
            }
        });
    }

private:
    //! Two vectors at a time, since each box-plus has to wait for the one before.
    static constexpr int step = 2 * lanes;

    //! Places in #d_sums.
    struct layer {
        std::vector<uint16_t> columns;
        std::vector<uint16_t> in_turn; //!< of its bits, `[step][edge]`
        std::vector<uint16_t> at_rest; //!< the same between iterations
    };

    //! Replaces the checks' messages by the bits', and sums those up for each check.
    void gather(const layer& checks, int16_t* message)
    {
        const int16_t* all_sums = d_sums.data();
        const size_t degree = checks.columns.size();
        const span<const uint16_t> places = checks.in_turn;
        int16_t* summaries = d_summaries.data();
        for (size_t first = 0; first < places.size(); first += degree) {
            const vllr huge = hn::Set(tag, INT16_MAX);
            summary low{ huge, huge, hn::Zero(tag) };
            summary high{ huge, huge, hn::Zero(tag) };
            for (const uint16_t at : places.subspan(first, degree)) {
                hear(all_sums + at, message, low);
                hear(all_sums + at + lanes, message + lanes, high);
                message += step;
            }
            conclude(low, summaries);
            conclude(high, summaries + 3 * lanes);
            summaries += 3 * step;
        }
    }

    //! Replaces the bits' messages by the checks', and writes the columns.
    void scatter(const layer& checks, int16_t* message)
    {
        int16_t* all_sums = d_sums.data();
        const span<const uint16_t> columns = checks.columns;
        const int z = d_z;
        const int16_t* summaries = d_summaries.data();
        for (int i = 0; i < z; i += step, summaries += 3 * step) {
            vllr kept[6];
            for (int k = 0; k < 6; ++k) {
                kept[k] = hn::Load(tag, summaries + k * lanes);
            }
            for (const uint16_t at : columns) {
                int16_t* sums = all_sums + i + at;
                answer(kept[0], kept[1], kept[2], message, sums);
                answer(kept[3], kept[4], kept[5], message + lanes, sums + lanes);
                message += step;
            }
        }
        for (const uint16_t at : columns) {
            repeat_start(all_sums + at, z);
        }
    }

    static HWY_INLINE void repeat_start(int16_t* column, int z)
    {
        const vllr low = hn::Load(tag, column);
        const vllr high = hn::Load(tag, column + lanes);
        hn::StoreU(low, tag, column + z);
        hn::StoreU(high, tag, column + z + lanes);
    }

    uint16_t place(int column, int bit) const
    {
        return uint16_t(column * (d_padded + step) + (bit + d_z) % d_z);
    }

    int16_t* column(size_t number) const { return &d_sums[number * (d_padded + step)]; }

    //! Calls `visit(first bit, its sum, count)` for the first \p bits, between
    //! iterations.
    template <typename Visit>
    HWY_INLINE void for_each_run(size_t bits, Visit visit) const
    {
        for (size_t number = 0; number * d_z < bits; ++number) {
            const int rotation = d_rotations[number];
            visit(number * d_z, column(number) + d_z - rotation, rotation);
            visit(number * d_z + rotation, column(number), d_z - rotation);
        }
    }

    int d_z;
    int d_padded;                 // lanes past Z compute something that nobody reads
    std::vector<int> d_rotations; // of each column between iterations: its last shift
    std::vector<layer> d_layers;
    lane_array<int16_t> d_sums;     // the channel's LLR plus all messages, for each bit
    lane_array<int16_t> d_messages; // [layer][step][edge][lane]
    lane_array<int16_t> d_summaries;
};

std::unique_ptr<ldpc::graph_decoder>
make_layered_in_lanes(const ldpc::lifted_graph& graph)
{
    return std::make_unique<layered_decoder>(graph);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::gsfim::core {

HWY_EXPORT(make_layered_in_lanes);

std::unique_ptr<ldpc::graph_decoder> ldpc::make_layered_decoder(const lifted_graph& graph)
{
    return HWY_DYNAMIC_DISPATCH(make_layered_in_lanes)(graph);
}

} // namespace gr::gsfim::core
#endif
