// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_CORE_SIMD_H
#define INCLUDED_GSFIM_CORE_SIMD_H

#include <gnuradio/gsfim/api.h>
#include <string>
#include <vector>

namespace gr::gsfim::core {

//! The vector (SIMD) instruction sets that both this build and this processor have, best
//! first.
GSFIM_API std::vector<std::string> simd_targets();

//! The instruction set in use: the best one, unless another was forced.
GSFIM_API std::string simd_target();

/*!
 * \brief Forces an instruction set for the whole process.
 *
 * A detector keeps the one that was in use when it was made.
 *
 * \throws std::invalid_argument if \p name is not one of simd_targets().
 */
GSFIM_API void set_simd_target(const std::string& name);

} // namespace gr::gsfim::core

#endif
