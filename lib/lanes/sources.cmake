# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES multiply.cc)
gsfim_core_sources(signal matrix_stack.cc simd.cc)
