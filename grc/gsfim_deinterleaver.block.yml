# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_deinterleaver
label: GSFIM Deinterleaver
category: '[GSFIM]/Receive'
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
    vlen: ${ getattr(config, 'rx_antennas', 1) }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }

asserts:
- ${ gsfim.companion.check() }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.deinterleaver(${config})

documentation: |-
    Undoes the frequency interleaving of the GSFIM Interleaver, so that the \
    subcarriers of each subblock are adjacent again for detection.

    Input: from a GSFIM OFDM Demodulator, a vector across the Nrx receive antennas for \
    each data subcarrier.
    Output: the same items in the order of the subblocks, for a GSFIM Demapper.
    Tags keep their offsets, so one at the start of an OFDM symbol stays there.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
