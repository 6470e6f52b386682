// SPDX-License-Identifier: GPL-3.0-or-later

#include "reception/block_receiver.h"
#include "detection/algorithm.h"
#include "detection/capacity.h"
#include "mapping/hard_llrs.h"
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::gsfim::core {
namespace {

//! The iterations end once the expected number of wrong data bits in a block is under
//! this. A limit of 1e-3 leaves an error floor.
constexpr double sure_errors = 1e-5;
//! They also end once a pass leaves more than this fraction of the expected errors, and
//! so has stalled. It is empirical: a higher value spends more passes on lost frames.
constexpr double stalled_share = 0.95;

//! The antenna_correlation() from which two virtual antennas count as highly correlated.
//! It lies a little above the 0.5 of independent fading that is flat over two receive
//! antennas.
constexpr double alike = 0.6;

} // namespace

block_receiver::block_receiver(const link_config& config,
                               const detector_settings& settings,
                               bool is_soft)
    : d_config(config),
      d_is_soft(is_soft && settings.has_soft_output()),
      d_is_iterative(is_soft && settings.is_iterative()),
      d_detector(config, settings),
      d_siso(make_siso_detector(config, settings)),
      d_misfits(config)
{
}

block_outcome block_receiver::detect(const received_block& block)
{
    begin(block);
    run_detector(d_detector, block, false);
    return d_outcome;
}

block_outcome block_receiver::receive(const received_block& block,
                                      block_coder& coder,
                                      span<uint8_t> bytes,
                                      const economy& saving)
{
    begin(block);
    if (d_is_iterative && coder.siso() != nullptr) {
        receive_in_a_loop(block, coder, bytes, saving.effort);
    } else {
        receive_once(block, coder, bytes, saving);
    }
    return d_outcome;
}

void block_receiver::begin(const received_block& block)
{
    d_outcome = {};
    d_bits.resize(by_subblock(block.subblocks).items() * d_config.bits_per_subblock());
    d_llrs.resize(d_bits.size());
}

void block_receiver::receive_once(const received_block& block,
                                  block_coder& coder,
                                  span<uint8_t> bytes,
                                  const economy& saving)
{
    const bool may_skip = saving.skips_hopeless && !d_detector.settings().custom &&
                          coder.is_coded() && !looks_clean(block);
    bool is_soft = d_is_soft && coder.is_coded();
    if (may_skip && exceeds_capacity(block, bytes.size())) {
        learn_channel(block);
        d_siso->decide(by_subblock(block.subblocks), d_bits);
        is_soft = false;
    } else if (searches(d_detector.settings()) &&
               (saving.effort < 1 ||
                (may_skip && !suits_a_search(block, bytes.size())))) {
        if (!d_without_search) {
            d_without_search.emplace(d_config, detector_settings{ "ep" });
        }
        run_detector(*d_without_search, block, is_soft);
        d_outcome.was_shed = saving.effort < 1;
    } else {
        run_detector(d_detector, block, is_soft);
    }
    if (!is_soft) {
        hard_llrs(d_bits, d_llrs);
    }
    coder.decode(d_llrs, bytes);
}

void block_receiver::receive_in_a_loop(const received_block& block,
                                       block_coder& coder,
                                       span<uint8_t> bytes,
                                       double effort)
{
    learn_channel(block);
    if (looks_clean(block)) {
        d_siso->decide(by_subblock(block.subblocks), d_bits);
        if (coder.decode_clean(d_bits, bytes)) {
            return;
        }
    }
    const int most =
        exceeds_capacity(block, bytes.size()) ? 1 : d_detector.settings().passes;
    const int allowed = std::max(1, int(effort * most));
    const bool is_sure = iterate(block, coder, bytes, allowed);
    d_outcome.was_shed = !is_sure && d_outcome.passes == allowed && allowed < most;
    coder.encode(bytes, d_bits);
    if (most == 1 || !suits_a_search(block, bytes.size())) {
        return;
    }
    // On an ill-conditioned channel, EP can also be sure of a wrong codeword. That shows
    // in the residual |y − H̆s|², unless two antennas are so correlated that later passes
    // merely confirm a guess.
    d_misfits.measure(block.channel, block.subblocks, d_bits);
    if (is_sure && !d_misfits.has_outlier(block.noise_power) &&
        (d_outcome.passes == 1 || antenna_correlation(d_config, block.channel) < alike)) {
        return;
    }
    if (effort < 1) {
        d_outcome.was_shed = true;
    } else {
        rescue(block, coder, bytes);
    }
}

void block_receiver::run_detector(detector& chosen,
                                  const received_block& block,
                                  bool is_soft)
{
    const uint64_t earlier_hits = chosen.budget_hits();
    chosen.set_channel(block.channel, block.noise_power);
    chosen.detect(block.subblocks, d_bits, is_soft ? d_llrs : span<float>());
    d_outcome.budget_hits = chosen.budget_hits() - earlier_hits;
}

const_signal_view block_receiver::by_subblock(const_signal_view subcarriers) const
{
    return core::by_subblock(subcarriers, d_config.subblock_size());
}

void block_receiver::learn_channel(const received_block& block)
{
    if (!d_siso) {
        d_siso = make_siso_ep(d_config);
    }
    d_siso->learn_channel(by_subblock(block.channel.view()), block.noise_power);
}

//! Whether the block's rate exceeds an upper bound on the capacity. No channel of this
//! power has more capacity than one with equal singular values.
bool block_receiver::exceeds_capacity(const received_block& block, size_t bytes) const
{
    const int streams = d_config.virtual_antennas();
    const int rank = std::min(streams, d_config.rx_antennas());
    const double snr = d_config.codebook().entry_power() * streams / rank *
                       entry_snr(d_config, block.channel.view(), block.noise_power);
    return double(block.subblocks.items()) * rank * std::log2(1 + snr) <
           8.0 * double(bytes);
}

//! Whether hard decisions are worth trying. Even with no interference between entries,
//! they err at a rate of about exp(−d²·SNR/4), for a minimum distance d. That has to be
//! under e^-12, or 6e-6.
bool block_receiver::looks_clean(const received_block& block) const
{
    const double distance =
        std::min(1.0F, d_config.codebook().symbols().real_axis().step);
    return distance * distance / 4 *
               entry_snr(d_config, block.channel.view(), block.noise_power) >
           12;
}

//! Whether `near-ml` has a chance. A random codebook would leave log2(1 + 2^(bits −
//! capacity)) bits of a subblock in doubt, and the code's redundancy must cover that
//! about five times. The factor 0.21 is empirical: a higher one spends more searches on
//! frames that are lost anyway.
bool block_receiver::suits_a_search(const received_block& block, size_t bytes) const
{
    const const_signal_view channels = by_subblock(block.channel.view());
    const double bits = d_config.bits_per_subblock();
    double doubt = 0;
    for (size_t i = 0; i < channels.items(); ++i) {
        const double lack =
            bits - subblock_capacity(d_config, channels.item(i), block.noise_power);
        doubt += std::max(lack, 0.0) + std::log2(1 + std::exp2(-std::abs(lack)));
    }
    const double redundancy = 1 - 8.0 * double(bytes) / double(d_bits.size());
    return doubt < 0.21 * redundancy * bits * double(channels.items());
}

//! Returns whether it is sure of the bytes.
bool block_receiver::iterate(const received_block& block,
                             block_coder& coder,
                             span<uint8_t> bytes,
                             int passes)
{
    d_priors.resize(d_llrs.size());
    for (double last = INFINITY; d_outcome.passes < passes;) {
        d_siso->pass(by_subblock(block.subblocks),
                     d_outcome.passes++ == 0 ? span<float>() : d_priors,
                     d_llrs);
        const double errors = coder.decode_soft(d_llrs, d_priors, bytes);
        if (errors < sure_errors ||
            errors > stalled_share * std::exchange(last, errors)) {
            return errors < sure_errors;
        }
    }
    return false;
}

//! Keeps the likelier of the two results, by their distances from what was received.
void block_receiver::rescue(const received_block& block,
                            block_coder& coder,
                            span<uint8_t> bytes)
{
    if (!d_rescuer) {
        // It is seldom needed, so its LLRs can have the whole node budget.
        detector_settings settings = d_detector.settings();
        settings.node_budget = std::min(4 * *settings.node_budget, max_node_budget);
        d_rescuer.emplace(d_config, settings);
    }
    const double misfit = d_misfits.total();
    std::vector<uint8_t> bits(d_bits.size());
    std::vector<uint8_t> other(bytes.size());
    d_rescuer->set_channel(block.channel, block.noise_power);
    d_rescuer->detect(block.subblocks, bits, d_llrs);
    coder.decode_soft(d_llrs, d_priors, other);
    coder.encode(other, bits);
    d_misfits.measure(block.channel, block.subblocks, bits);
    if (d_misfits.total() < misfit) {
        d_bits = bits;
        std::copy(other.begin(), other.end(), bytes.begin());
    }
}

} // namespace gr::gsfim::core
