# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(signal antenna_fft.cc ofdm.cc)
