# SPDX-License-Identifier: GPL-3.0-or-later

gsfim_core_sources(LANES llrs.cc trellis.cc)
gsfim_core_sources(air
    block_coder.cc
    channel_code.cc
    convolutional.cc
    packets.cc
    plugged_code.cc
    stream_coder.cc
    trellis_plain.cc
)
