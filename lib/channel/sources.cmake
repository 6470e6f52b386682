# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(channel
    doppler_clock.cc
    fading.cc
    fading_channel.cc
    fixed_gains.cc
    front_end.cc
    jakes_process.cc
    profile_tables.cc
    propagation.cc
    random_gains.cc
    settings_checks.cc
    symbol_filter.cc
    used_subcarriers.cc
)
gsfim_core_sources(air snapshot_file.cc)
gsfim_core_sources(eigen delay_profile.cc measured_gains.cc snapshot_grid.cc)
