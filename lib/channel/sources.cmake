# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES random.cc)
gsfim_core_sources(channel fading.cc propagation.cc simulated_channel.cc)
gsfim_core_sources(eigen delay_profile.cc)
