// SPDX-License-Identifier: GPL-3.0-or-later

// The fast version of multipath matching pursuit with slicing (sMMP), the paper's
// Algorithm 2. smmp_plain.cc has the steps in their order.
//
// Each subblock grows a tree of its own, so here the lanes run across its entries. All
// work is on H̆ᴴH̆ and H̆ᴴy, and a child adds one row to its parent's Cholesky factor.

#include "detection/scaled_channels.h"
#include "detection/smmp/tree.h"
#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/smmp/smmp.cc"
#include <hwy/foreach_target.h>

#include "lanes/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::gsfim::core::HWY_NAMESPACE {

class fast_smmp : public detection_algorithm
{
public:
    fast_smmp(const link_config& config, const detector_settings& settings)
        : d_book(config.codebook()),
          d_channels(config),
          d_children(std::min(settings.children, d_book.entries())),
          d_entries(d_book.entries()),
          d_width((d_entries + lane_count - 1) / lane_count),
          d_gram(0),
          d_matched(d_width),
          d_scores(d_width),
          d_tree(d_book, d_children),
          d_picks(d_children),
          d_codeword(config.subblock_size(), config.virtual_antennas())
    {
    }

    void set_channel(const_signal_view channel, float noise_power) override
    {
        d_channels.assign(channel, noise_power);
        const size_t size = size_t(d_entries) * d_width;
        if (d_gram.size() < d_channels.size() * size) {
            d_gram = lane_array<vcomplex>(d_channels.size() * size);
        }
        d_plain_grams.resize(d_channels.size());
        for (size_t i = 0; i < d_channels.size(); ++i) {
            d_channels.gram(i, d_exact_gram);
            d_plain_grams[i] =
                d_exact_gram.cast<sample>().selfadjointView<Eigen::Upper>();
            for (int j = 0; j < d_entries; ++j) {
                spread_over_lanes(d_plain_grams[i].col(j).data(),
                                  &d_gram[i * size + j * d_width]);
            }
        }
    }

    void detect(const_signal_view received, const detection_output& output) override
    {
        const size_t bits = d_book.bits();
        for (size_t i = 0; i < received.items(); ++i) {
            const size_t channel = i % d_channels.size();
            d_channels.scale_received(channel, received.item(i), d_y);
            d_channels.correlate(channel, d_y, d_exact_matched);
            d_plain_matched = d_exact_matched.cast<sample>();
            spread_over_lanes(d_plain_matched.data(), d_matched.data());

            const vcomplex* gram = &d_gram[channel * d_entries * d_width];
            d_tree.search(
                d_plain_grams[channel].data(),
                d_plain_matched.data(),
                [&](const smmp_tree::parent& parent) {
                    return best_children(gram, parent);
                },
                d_codeword.view().values());
            d_book.demap(d_codeword, output.bits.subspan(i * bits, bits));
        }
    }

private:
    void spread_over_lanes(const sample* values, vcomplex* vectors) const
    {
        for (int j = 0; j < d_entries; ++j) {
            float* lane = lane_floats(vectors + j / lane_count, j % lane_count);
            lane[0] = values[j].real();
            lane[lane_count] = values[j].imag();
        }
    }

    //! Step 5. Each score carries its entry's number in its lowest bits.
    span<const int> best_children(const vcomplex* gram, const smmp_tree::parent& parent)
    {
        constexpr int32_t number_bits = 2 * smmp_tree::max_entries - 1;
        vint* scores = d_scores.data();
        for (int part = 0; part < d_width; ++part) {
            vcomplex sum = d_matched[part];
            for (size_t k = 0; k < parent.entries.size(); ++k) {
                sum = subtract_product(sum,
                                       splat(parent.symbols[k]),
                                       gram[parent.entries[k] * d_width + part]);
            }
            const int first = part * lane_count;
            const auto allowed = uint8_t(parent.allowed[first / 64] >> first % 64);
            const uint8_t mask[8] = {
                allowed, uint8_t(parent.allowed[first / 64] >> first % 64 >> 8)
            };
            const vint size = hn::AndNot(hn::Set(int_tag, number_bits),
                                         hn::BitCast(int_tag, hn::Abs(norm(sum))));
            scores[part] = hn::IfThenElseZero(
                hn::LoadMaskBits(int_tag, mask),
                hn::Or(size, hn::Iota(int_tag, smmp_tree::max_entries + first)));
        }

        size_t count = 0;
        for (vint limit = hn::Set(int_tag, INT32_MAX); count < d_picks.size(); ++count) {
            vint best = hn::Zero(int_tag);
            for (int part = 0; part < d_width; ++part) {
                best =
                    hn::Max(best, hn::IfThenElseZero(scores[part] < limit, scores[part]));
            }
            limit = hn::MaxOfLanes(int_tag, best);
            if (hn::GetLane(limit) == 0) {
                break;
            }
            d_picks[count] = hn::GetLane(limit) % smmp_tree::max_entries;
        }
        return { d_picks.data(), count };
    }

    codebook d_book;
    scaled_channels d_channels;
    int d_children;
    int d_entries;
    int d_width; // vectors for a value of each entry
    lane_array<vcomplex> d_gram;
    lane_array<vcomplex> d_matched;
    lane_array<vint> d_scores;
    smmp_tree d_tree;
    std::vector<int> d_picks;
    signal_buffer d_codeword;
    std::vector<Eigen::MatrixXcf> d_plain_grams;
    Eigen::MatrixXcd d_exact_gram;
    Eigen::VectorXcd d_y;
    Eigen::VectorXcd d_exact_matched;
    Eigen::VectorXcf d_plain_matched;
};

algorithm_ptr make_fast_smmp(const link_config& config, const detector_settings& settings)
{
    return std::make_unique<fast_smmp>(config, settings);
}

} // namespace gr::gsfim::core::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace gr::gsfim::core {

HWY_EXPORT(make_fast_smmp);

algorithm_ptr make_smmp(const link_config& config, const detector_settings& settings)
{
    return HWY_DYNAMIC_DISPATCH(make_fast_smmp)(config, settings);
}

} // namespace gr::gsfim::core
#endif
