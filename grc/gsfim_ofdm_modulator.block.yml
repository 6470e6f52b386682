# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_ofdm_modulator
label: GSFIM OFDM Modulator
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
    vlen: ${ getattr(config, 'tx_antennas', 1) }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'tx_antennas', 1) }

asserts:
- ${ gsfim.companion.check() }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.ofdm_modulator(${config})

documentation: |-
    OFDM modulation on all transmit antennas: it takes the inverse FFT and adds the \
    cyclic prefix. The transform is unitary, and the sizes are on the link's OFDM tab.

    Input: from the GSFIM Precoder, a vector across the Ntx transmit antennas for each \
    data subcarrier, from the lowest frequency up.
    Output: a vector across the Ntx transmit antennas for each sample. Vector to \
    Streams splits it into a stream per antenna.
    A tag at the start of an OFDM symbol moves to the start of its cyclic prefix.
    Behind a GSFIM Frame Assembler it also scales and clips for a DAC, and gives the \
    tags of a GSFIM Framer: "packet_len", "tx_time" and "frame".

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
