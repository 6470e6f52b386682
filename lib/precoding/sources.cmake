# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES block_diagonalization.cc regularization.cc)
gsfim_core_sources(precoding
    antenna_needs.cc
    custom.cc
    design_thread.cc
    hybrid.cc
    matched_mixing.cc
    none.cc
    power.cc
    precoding.cc
    registry.cc
)
gsfim_core_sources(precoding-eigen analog.cc plain_methods.cc)
