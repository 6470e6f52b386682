# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_rotator
label: GSFIM Rotator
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
    dtype: complex
    vlen: ${ getattr(config, 'virtual_antennas', 1) }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'virtual_antennas', 1) }

asserts:
- ${ gsfim.companion.check() }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.rotator(${config})

documentation: |-
    Signal space diversity: it spreads each symbol over the subcarriers of its \
    subblock, so that a fade on one subcarrier does not erase it. The link chooses the \
    unitary matrix, by default the complex rotation matrix (CRM). The demapper undoes \
    it as part of detection, so the receiver has no block for that.

    Input: subblocks from a GSFIM Mapper, as vectors across the Ns virtual antennas.
    Output: the rotated subblocks in the same form, for a GSFIM Interleaver.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
