# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_interleaver
label: GSFIM Interleaver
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
    make: gsfim.interleaver(${config})

documentation: |-
    Frequency interleaving, for diversity: it places the subcarriers of each subblock \
    far apart in the OFDM symbol, so that they fade differently. With G subblocks in \
    an OFDM symbol, position f of subblock g goes to data subcarrier g + f·G.

    Input: subblocks from a GSFIM Rotator, as vectors across the Ns virtual antennas.
    Output: the same items in the order of the data subcarriers, for one input of the \
    GSFIM Precoder.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
