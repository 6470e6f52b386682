# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_pilot_inserter
label: GSFIM Pilot Inserter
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
    vlen: ${ getattr(config, 'virtual_antennas', 1) }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'virtual_antennas', 1) }

asserts:
- ${ gsfim.companion.check(gsfim.pilot_inserter, config) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.pilot_inserter(${config})

documentation: |-
    Inserts a user's demodulation pilots before its payload, in an over-the-air \
    transmitter made of single blocks, behind a GSFIM Scheduler. They pass through the \
    precoder with the data, so the user can estimate the equivalent (precoded) channel \
    from them.

    Input: from a GSFIM Interleaver, with the scheduler's tag "frame_plan", which names \
    the user.
    Output: Ns + 1 OFDM symbols of pilots and then the payload, for that user's input of \
    the GSFIM Precoder. Only the tag "frame_plan" passes.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.

file_format: 1
