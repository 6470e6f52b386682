# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(signal
    bits.cc
    codebook.cc
    constellation.cc
    pattern_graph.cc
    pattern_table.cc
)
