# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_frame_assembler
label: GSFIM Frame Assembler
category: '[GSFIM]/Over the Air'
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
- ${ gsfim.companion.check(gsfim.frame_assembler, config) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.frame_assembler(${config})

documentation: |-
    Completes each frame in an over-the-air transmitter made of single blocks, behind \
    a GSFIM Scheduler. It adds the parts that are not precoded: the synchronisation \
    preamble, the header, the channel sounding symbols and the phase tracking pilots.

    Input: from the GSFIM Precoder, with the scheduler's tag "frame_plan".
    Output: the whole frame in the frequency domain, for the GSFIM OFDM Modulator. Each \
    OFDM symbol has four items for tracking pilots below its data subcarriers, and four \
    above. Only the tag "frame_plan" passes.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
