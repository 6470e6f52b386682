// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTOR_SETTINGS_H
#define INCLUDED_GSFIM_DETECTOR_SETTINGS_H

#include <gnuradio/gsfim/link_config.h>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::gsfim {

/*!
 * \brief Which detector to use, and how.
 *
 * A detector ignores the settings of the others. What is left empty gets a value that
 * suits the link.
 */
struct GSFIM_API detector_settings {
    std::string name = "near-ml"; //!< one of names()

    //! Find the active subcarriers by their energy first, then detect each one alone.
    bool separate = false;
    int threads = 1; //!< the output does not depend on it

    std::optional<int> iterations{}; //!< ADMM's Q, or the most that EP may take

    //! \name ADMM
    //! Penalties are for a channel of unit mean power, and are scaled to the real one.
    //! @{
    std::optional<double> rho{};   //!< stands for each of the next three that is empty
    std::optional<double> rho_x{}; //!< the penalty for the antenna patterns
    std::optional<double> rho_r{}; //!< for the subcarrier patterns
    std::optional<double> rho_z{}; //!< for the constellation
    std::optional<int> starts{};   //!< those after the first are random
    bool warm_start = true;        //!< the first start is the MMSE estimate, not random
    bool polish = true;            //!< solve for the symbols on the last support

    //! Project on the largest entries, whatever the tables hold.
    bool cardinality = false;
    //! @}

    double threshold = 1; //!< OB-MMSE stops under this times Nrx·Nf·N0; 0 never stops
    int children = 3;     //!< sMMP's L

    //! Per subblock for `ml`. In `near-ml`, eight neighbouring subblocks share it over a
    //! frame, or a quarter of it where LLRs are wanted.
    std::optional<int64_t> node_budget{};

    int passes = 12; //!< the most that `iterative` takes through detector and decoder

    //! All detectors. One that ends in `-plain` is the dense, readable version of the
    //! same algorithm.
    static std::vector<std::string> names();

    /*!
     * \brief These settings with the canonical name and nothing left empty.
     * \throws std::invalid_argument if they are out of range, or too costly for the link.
     */
    detector_settings resolved(const link_config& config) const;

    //! Checks the name and the ranges.
    //! \throws std::invalid_argument for what no link would make right.
    void require_valid() const;

    //! Whether it has the decoder in its loop, given a built-in code. Without one, such a
    //! detector is `near-ml`.
    bool is_iterative() const;

    //! Whether the detector can give log-likelihood ratios.
    bool has_soft_output() const;

    //! \throws std::invalid_argument, with the way out, unless it can.
    void require_soft_output() const;
};

} // namespace gr::gsfim

#endif
