# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES block_diagonalization.cc)
gsfim_core_sources(channel matched_mixing.cc precoding.cc)
gsfim_core_sources(eigen block_diagonalization_plain.cc)
