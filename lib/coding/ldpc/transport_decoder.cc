// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/ldpc/transport_decoder.h"
#include "coding/llrs.h"
#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::gsfim::core::ldpc {
namespace {

//! A bit's LLR stays within this while its CRC fails, so the loop is never sure of it.
constexpr float unconfirmed = 12;

} // namespace

transport_decoder::transport_decoder(const transport_block& layout, bool is_plain)
    : d_layout(layout),
      d_decoder(is_plain ? make_sum_product_decoder(layout.graph())
                         : make_layered_decoder(layout.graph())),
      d_channel(layout.graph().bits()),
      d_posteriors(d_channel.size()),
      d_bits(layout.cut().block_bits),
      d_whole(layout.cut().blocks * layout.cut().share)
{
}

//! Sums the repeats of each bit of the codeword. One that was never sent gets 0.
void transport_decoder::collect(span<const float> sent)
{
    size_t filled = 0;
    d_layout.for_each_run(sent.size(), [&](size_t from, size_t to, size_t length) {
        float* sums = &d_channel[to];
        if (to < filled) {
            std::transform(sums, sums + length, &sent[from], sums, std::plus());
        } else {
            std::fill(&d_channel[filled], sums, 0.0F);
            std::copy_n(&sent[from], length, sums);
            filled = to + length;
        }
    });
    std::fill(d_channel.begin() + ptrdiff_t(filled), d_channel.end(), 0.0F);
    limit_llrs(d_channel, certain);
}

/*!
 * Belief propagation gives up on LLRs that claim less information than the rate needs,
 * even if no sign is wrong. If such LLRs are accurate, the block is lost anyway. So they
 * are taken as understated, as those made from hard decisions are, and raised to a mean
 * magnitude of 1 − 2·ln(1 − R). That is within 0.5 of the LLR of the binary symmetric
 * channel whose capacity is R + 0.06, for rates R from 1/5 to 5/6. True LLRs that decode
 * are larger.
 */
void transport_decoder::strengthen(size_t sent_bits)
{
    const segmentation& cut = d_layout.cut();
    const size_t unsent = d_layout.graph().data_bits() - cut.block_bits +
                          size_t{ punctured_columns } * cut.lifting;
    const auto count = double(std::min(sent_bits, d_channel.size() - unsent));
    const double rate = std::min(double(cut.block_bits) / count, 0.95);
    const double gain = (1 - 2 * std::log(1 - rate)) * count / summed_sizes(d_channel);
    if (gain > 1 && gain < 1e30) {
        for (float& llr : d_channel) {
            llr *= float(gain);
        }
        limit_llrs(d_channel, certain);
    }
}

//! Leaves the decisions in #d_bits, and returns whether the checks and the CRC hold.
bool transport_decoder::run(const ldpc_effort& effort)
{
    const span<float> data(d_posteriors.data(), d_layout.graph().data_bits());
    std::fill(&d_channel[d_bits.size()], &d_channel[data.size()], -certain); // fillers
    d_decoder->start(d_channel);
    bool is_codeword = false;
    for (int left = effort.iterations; left > 0 && !is_codeword; --left) {
        d_decoder->iterate();
        is_codeword = (effort.stops_early || left == 1) && d_decoder->has_codeword();
    }
    d_decoder->posteriors(data);
    const span<float> llrs = data.subspan(0, d_bits.size());
    decide_bits(llrs, d_bits);
    // Where nothing is known, all decisions are 0, which satisfies every check.
    return is_codeword && crc_of(d_layout.cut().block_crc(), d_bits) == 0 &&
           std::any_of(llrs.begin(), llrs.end(), [](float llr) { return llr != 0; });
}

bool transport_decoder::decode(span<const float> llrs,
                               span<uint8_t> data,
                               const ldpc_effort& effort)
{
    const segmentation& cut = d_layout.cut();
    bool is_right = true;
    for (size_t block = 0; block < cut.blocks; ++block) {
        const span<const float> sent = d_layout.part_of(llrs, block);
        collect(sent);
        strengthen(sent.size());
        is_right = run(effort) && is_right;
        std::copy_n(d_bits.begin(), cut.share, &d_whole[block * cut.share]);
    }
    std::copy_n(d_whole.begin(), data.size(), data.begin());
    return is_right && (cut.blocks == 1 ||
                        crc_of(cut.whole_crc, { d_whole.data(), cut.whole_bits }) == 0);
}

void transport_decoder::decode_soft(span<const float> llrs,
                                    span<float> extrinsic,
                                    span<float> data_llrs)
{
    const size_t share = d_layout.cut().share;
    for (size_t block = 0; block < d_layout.cut().blocks; ++block) {
        const span<const float> sent = d_layout.part_of(llrs, block);
        collect(sent);
        const bool is_right = run({});
        d_decoder->posteriors(d_posteriors);
        const span<float> found = d_layout.part_of(extrinsic, block);
        if (is_right) {
            for (float& llr : d_posteriors) {
                llr = llr > 0 ? certain : -certain;
            }
        }
        d_layout.for_each_run(sent.size(), [&](size_t to, size_t from, size_t length) {
            std::copy_n(&d_posteriors[from], length, &found[to]);
        });
        if (!is_right) {
            std::transform(
                found.begin(), found.end(), sent.begin(), found.begin(), std::minus());
            limit_llrs(d_posteriors, unconfirmed);
        }
        const size_t first = std::min(block * share, data_llrs.size());
        std::copy_n(d_posteriors.begin(),
                    std::min(share, data_llrs.size() - first),
                    data_llrs.begin() + first);
    }
}

} // namespace gr::gsfim::core::ldpc
