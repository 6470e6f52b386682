# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_mapper
label: GSFIM Mapper
category: '[GSFIM]/Transmit'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'virtual_antennas', 1) }

asserts:
- ${ gsfim.companion.check() }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.mapper(${config})

documentation: |-
    The index modulator: it maps one user's bytes to subblocks. A subblock is Nf \
    subcarriers by Ns virtual antennas. Its bits choose the active subcarriers, the \
    active antennas on each, and their QAM symbols; the rest is zero.

    Input: bytes, read most significant bit first. When they end, the last frame is \
    filled up with zero bits.
    Output: one item per subcarrier, a vector across the Ns virtual antennas. Nf items \
    in a row are a subblock. It goes to a GSFIM Rotator.
    Behind a GSFIM Scheduler, the tag "frame_plan" gives each frame's length and \
    constellation.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
