// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_ITERATIVE_SISO_DETECTOR_H
#define INCLUDED_GSFIM_DETECTION_ITERATIVE_SISO_DETECTOR_H

#include <gnuradio/gsfim/core/fields.h>
#include <gnuradio/gsfim/detector_settings.h>
#include <cstdint>
#include <memory>

namespace gr::gsfim::core {

//! The constants of the iterative receiver's EP. bench/fit_ep.py fits the first three,
//! on Rayleigh fading.
struct siso_tuning {
    //! How far the Gaussian prior moves towards its new value in one pass.
    GSFIM_FIELD(float, damping) = 0.7F;

    //! \name Limits on the posterior's variance, as shares of the cavity's
    //! They keep the new prior's precision finite and positive.
    //! @{
    GSFIM_FIELD(float, floor) = 0.001F;
    GSFIM_FIELD(float, ceiling) = 0.9F;
    //! @}

    //! \name Limits on an entry's gain through the LMMSE filter, for float's sake
    //! Below least_gain an entry is in effect not received, and 1/gain² must not
    //! overflow. most_gain leaves 1 − gain two digits above float's resolution of 6e-8.
    //! @{
    static constexpr float least_gain = 1e-12F;
    static constexpr float most_gain = 1 - 1e-5F;
    //! @}
};

/*!
 * \brief The soft-input soft-output (SISO) detector in the iterative receiver's loop:
 * expectation propagation (EP), with the decoder's extrinsic LLRs as priors on the bits.
 *
 * Arguments are as for a detection_algorithm, and LLRs are ln(P(1)/P(0)). Every pass over
 * a frame gets the same received subblocks.
 */
class siso_detector
{
public:
    virtual ~siso_detector() = default;

    virtual void learn_channel(const_signal_view channel, float noise_power) = 0;

    //! The codeword nearest to each subblock's unbiased LMMSE estimate.
    virtual void decide(const_signal_view received, span<uint8_t> bits) = 0;

    //! Writes extrinsic LLRs. Without \p priors it begins a frame, from the same
    //! estimate. With them it first takes one EP step.
    virtual void
    pass(const_signal_view received, span<const float> priors, span<float> llrs) = 0;
};

using siso_maker = std::unique_ptr<siso_detector>(const link_config&);
siso_maker make_siso_ep, make_plain_siso_ep;

//! With other constants than the fitted ones.
std::unique_ptr<siso_detector> make_tuned_siso_ep(const link_config& config,
                                                  const siso_tuning& tuning);

//! Null unless the settings name an iterative detector.
std::unique_ptr<siso_detector> make_siso_detector(const link_config& config,
                                                  const detector_settings& settings);

} // namespace gr::gsfim::core

#endif
