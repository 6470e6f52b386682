// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_DETECTOR_H
#define INCLUDED_GSFIM_CORE_DETECTOR_H

#include <gnuradio/gsfim/detector_settings.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim::core {

class detection_algorithm;

/*!
 * \brief Detects one user's received subblocks, with any algorithm of detector_settings.
 * It gives hard bits, and optionally log-likelihood ratios (LLRs).
 *
 * The result is always a codeword, and depends only on the subblock, its channel and the
 * noise power: not on the receiver's gain, the threads or how the input is split. Only
 * `near-ml`'s node budget is shared with its neighbours and the frame's earlier rounds. A
 * round is one use of each of the channel's subblocks, usually an OFDM symbol. Received
 * values that are not finite count as zero, and so does the whole channel of a subblock
 * that holds one.
 */
class GSFIM_API detector
{
public:
    static constexpr float max_llr = 13; //!< no LLR's magnitude is above it

    //! \throws std::invalid_argument
    detector(const link_config& config, const detector_settings& settings);
    ~detector();

    //! The settings, with all defaults filled in.
    const detector_settings& settings() const { return d_settings; }

    /*!
     * \brief Does the work that depends on the channel alone.
     * \param channel Nrx × Ns matrices for whole subblocks, in the subblocks' order
     * \param noise_power N0 per receive antenna, in the units of the received values
     * \throws std::invalid_argument for another shape, or a negative or NaN noise power.
     */
    void set_channel(const matrix_stack& channel, float noise_power);

    /*!
     * \brief Detects with the last channel that was set.
     * \param received whole rounds of the channel's subblocks, before any derotation
     * \param bits link_config::bits_per_subblock() for each subblock, one to a byte
     * \param llrs empty, or ln(P(1)/P(0)) for each bit, within ±#max_llr
     * \throws std::invalid_argument if the sizes disagree, or \p llrs cannot be given.
     */
    void detect(const_signal_view received, span<uint8_t> bits, span<float> llrs = {});

    //! How many subblocks' sphere searches have stopped at the node budget.
    uint64_t budget_hits() const;

private:
    link_config d_config;
    detector_settings d_settings;
    bool d_is_soft;
    std::unique_ptr<detection_algorithm> d_algorithm;
    int d_round = 0; // subcarriers of the channel
};

} // namespace gr::gsfim::core

#endif
