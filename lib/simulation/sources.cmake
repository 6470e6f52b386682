# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(channel error_rate.cc frame_generator.cc frame_tally.cc)
gsfim_core_sources(statistics error_counts.cc)
gsfim_core_sources(reception air_trial.cc ideal_trial.cc)
