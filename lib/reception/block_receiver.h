// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_RECEPTION_BLOCK_RECEIVER_H
#define INCLUDED_GSFIM_RECEPTION_BLOCK_RECEIVER_H

#include "coding/block_coder.h"
#include "detection/iterative/siso_detector.h"
#include "reception/misfit_meter.h"
#include <gnuradio/gsfim/core/detector.h>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::gsfim::core {

//! One user's share of a frame, in the order of the subblocks.
struct received_block {
    const matrix_stack& channel;
    float noise_power;
    const_signal_view subblocks; //!< whole OFDM symbols
};

//! The work that a receiver may skip to save time. By default it skips none.
struct economy {
    //! A coded block that the detector has no chance with gets a cheaper detector.
    bool skips_hopeless = false;
    //! Under 1, only this fraction of the passes is allowed, and no sphere search.
    double effort = 1;
};

struct block_outcome {
    int passes = 0;        //!< through the soft detector and the soft decoder
    bool was_shed = false; //!< with full effort, there would have been more work
    uint64_t budget_hits = 0;
};

/*!
 * \brief Detects and decodes one block of bytes: once each, or in a loop.
 *
 * The loop is turbo equalisation between expectation propagation (EP) and the code's soft
 * decoder. A frame with a high SNR skips it, and is decoded from hard decisions. Where EP
 * fails on an ill-conditioned channel although the SNR is ample, `near-ml` runs too, and
 * the likelier result is kept.
 */
class block_receiver
{
public:
    //! Without \p is_soft it decodes from hard decisions. \throws std::invalid_argument
    block_receiver(const link_config& config,
                   const detector_settings& settings,
                   bool is_soft);

    const link_config& config() const { return d_config; }

    //! Writes the \p bytes, right or wrong.
    block_outcome receive(const received_block& block,
                          block_coder& coder,
                          span<uint8_t> bytes,
                          const economy& saving = {});

    //! Only detects, for bits().
    block_outcome detect(const received_block& block);

    //! The detector's decisions. After a loop, they are the decoded bytes encoded again.
    span<const uint8_t> bits() const { return d_bits; }

private:
    void begin(const received_block& block);
    void receive_once(const received_block& block,
                      block_coder& coder,
                      span<uint8_t> bytes,
                      const economy& saving);
    void receive_in_a_loop(const received_block& block,
                           block_coder& coder,
                           span<uint8_t> bytes,
                           double effort);
    void run_detector(detector& chosen, const received_block& block, bool is_soft);
    void learn_channel(const received_block& block);
    const_signal_view by_subblock(const_signal_view subcarriers) const;
    bool exceeds_capacity(const received_block& block, size_t bytes) const;
    bool looks_clean(const received_block& block) const;
    bool suits_a_search(const received_block& block, size_t bytes) const;
    bool iterate(const received_block& block,
                 block_coder& coder,
                 span<uint8_t> bytes,
                 int passes);
    void rescue(const received_block& block, block_coder& coder, span<uint8_t> bytes);

    link_config d_config;
    bool d_is_soft;
    bool d_is_iterative;
    detector d_detector;
    std::optional<detector> d_without_search;
    std::optional<detector> d_rescuer;
    std::unique_ptr<siso_detector> d_siso;
    misfit_meter d_misfits;
    block_outcome d_outcome;

    std::vector<uint8_t> d_bits;
    std::vector<float> d_llrs;
    std::vector<float> d_priors;
};

} // namespace gr::gsfim::core

#endif
