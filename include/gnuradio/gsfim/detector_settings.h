// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTOR_SETTINGS_H
#define INCLUDED_GSFIM_DETECTOR_SETTINGS_H

#include <gnuradio/gsfim/core/fields.h>
#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim {

//! What a custom_detector is given.
struct detection_problem {
    const link_config& link; //!< with the constellation of this frame
    //! The received subblocks, still rotated, for one or more uses of the whole channel:
    //! `[subcarrier][antenna]`.
    core::const_signal_view received;
    //! The equivalent channel: Nrx × Ns for each subcarrier, in the order of the
    //! subblocks.
    const core::matrix_stack& channel;
    //! N0, plus any multi-user interference and channel estimation error.
    float noise_power;
};

//! link_config::bits_per_subblock() values for each subblock, in one member or in both.
struct detection_result {
    std::vector<uint8_t> bits{}; //!< each 0 or 1; if empty, the signs of #llrs
    //! Log-likelihood ratios (LLRs), ln(P(1)/P(0)). If empty, a decoder gets hard
    //! decisions.
    std::vector<float> llrs{};
};

//! A detector of your own. Any thread may call, also several at once. What it throws, or
//! a result of the wrong size, ends the simulation or the flowgraph.
using custom_detector = std::function<detection_result(const detection_problem&)>;

/*!
 * \brief Which detector to use, and how.
 *
 * - `ml`: exact maximum-likelihood (ML) detection, by a sphere search.
 * - `ep`: expectation propagation (EP).
 * - `near-ml`: EP, and a sphere search where EP is in doubt.
 * - `iterative`: turbo equalisation, with EP and the channel decoder in a loop.
 * - `zf`, `mmse`: linear zero-forcing and minimum mean-squared error (MMSE) equalisers.
 * - `obmmse`: ordered block MMSE (OB-MMSE), the paper's Algorithm 1.
 * - `smmp`: multipath matching pursuit with slicing (sMMP), its Algorithm 2.
 * - `admm`: the alternating direction method of multipliers (ADMM), its Algorithm 3.
 *
 * A detector ignores the settings of the others. What is left empty gets a value that
 * suits the link.
 */
struct GSFIM_API detector_settings {
    GSFIM_FIELD(std::string, name) = "near-ml"; //!< one of names()

    //! The paper's separate receiver: find the active subcarriers by their energy first,
    //! then detect each one alone.
    GSFIM_FIELD(bool, separate) = false;
    GSFIM_FIELD(int, threads) = 1; //!< the output does not depend on it

    //! ADMM's number of iterations Q, or the most iterations that EP may take.
    GSFIM_FIELD(std::optional<int>, iterations){};

    //! \name ADMM
    //! Penalties are for a channel of unit mean power, and are scaled to the real one.
    //! @{
    //! The penalty parameter ρ: the default of #rho_x, #rho_r and #rho_z.
    GSFIM_FIELD(std::optional<double>, rho){};
    GSFIM_FIELD(std::optional<double>, rho_x){}; //!< the penalty for the antenna patterns
    GSFIM_FIELD(std::optional<double>, rho_r){}; //!< for the subcarrier patterns
    GSFIM_FIELD(std::optional<double>, rho_z){}; //!< for the constellation
    //! The number of initialisations. Those after the first are random.
    GSFIM_FIELD(std::optional<int>, starts){};
    //! The first start is the MMSE estimate, not random.
    GSFIM_FIELD(bool, warm_start) = true;
    //! Finally, solve for the symbols on the active entries that were found.
    GSFIM_FIELD(bool, polish) = true;

    //! Project on the largest entries (a cardinality constraint), not on the pattern
    //! tables.
    GSFIM_FIELD(bool, cardinality) = false;
    //! @}

    //! OB-MMSE stops at the first candidate whose squared residual is under this times
    //! Nrx·Nf·N0. With 0 it never stops early.
    GSFIM_FIELD(double, threshold) = 1;
    GSFIM_FIELD(int, children) = 3; //!< sMMP's L: the children of each candidate

    //! The most tree nodes that the sphere search may visit: per subblock for `ml`. In
    //! `near-ml`, eight neighbouring subblocks share it over a frame; where LLRs are
    //! wanted they share a quarter of it.
    GSFIM_FIELD(std::optional<int64_t>, node_budget){};

    //! The most iterations that `iterative` makes between detector and decoder.
    GSFIM_FIELD(int, passes) = 12;

    //! Takes the place of the detector that #name names, which then becomes `custom`.
    std::shared_ptr<const custom_detector> custom{};

    //! The settings that run \p detector.
    static detector_settings of(custom_detector detector);

    //! All built-in detectors. One that ends in `-plain` is the readable, dense-matrix
    //! reference version of the same algorithm.
    static std::vector<std::string> names();

    /*!
     * \brief These settings with the canonical name and all defaults filled in.
     * \throws std::invalid_argument if they are out of range, or too costly for the link.
     */
    detector_settings resolved(const link_config& config) const;

    //! Checks the name and the ranges.
    //! \throws std::invalid_argument for what no link would make right.
    void require_valid() const;

    //! Whether it iterates with the channel decoder, which takes a built-in code. Without
    //! one, such a detector is `near-ml`.
    bool is_iterative() const;

    //! Whether the detector can give log-likelihood ratios.
    bool has_soft_output() const;

    //! \throws std::invalid_argument, with a remedy in its text, unless
    //! has_soft_output().
    void require_soft_output() const;
};

} // namespace gr::gsfim

#endif
