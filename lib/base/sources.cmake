# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES random.cc signal_math.cc)
gsfim_core_sources(signal checks.cc matrix_stack.cc simd.cc)
