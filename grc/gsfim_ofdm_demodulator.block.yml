# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_ofdm_demodulator
label: GSFIM OFDM Demodulator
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
    make: gsfim.ofdm_demodulator(${config})

documentation: |-
    OFDM demodulation on all of one user's antennas: it removes the cyclic prefix, \
    takes the FFT, and keeps the data subcarriers.

    Input: a vector across the Nrx receive antennas for each sample. The block does \
    not synchronise: the first item must be the start of an OFDM symbol's cyclic \
    prefix.
    Output: a vector across the Nrx receive antennas for each data subcarrier, from \
    the lowest frequency up. It goes to a GSFIM Deinterleaver.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
