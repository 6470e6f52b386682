// SPDX-License-Identifier: GPL-3.0-or-later

#ifndef INCLUDED_GSFIM_DETECTION_SMMP_TUNING_H
#define INCLUDED_GSFIM_DETECTION_SMMP_TUNING_H

#include <cstddef>

namespace gr::gsfim::core {

//! The tree grows as L^(Na·Naf). Past this many candidates in a level, those with the
//! least residual go on.
constexpr size_t smmp_max_candidates = 1024;

//! Keeps the least squares solvable when columns are dependent.
constexpr float smmp_regulariser = 1e-4F;

} // namespace gr::gsfim::core

#endif
