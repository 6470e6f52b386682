# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_synchronizer
label: GSFIM Synchronizer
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
    vlen: ${ getattr(config, 'rx_antennas', 1) }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }

asserts:
- ${ gsfim.companion.check(gsfim.synchronizer, config) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.synchronizer(${config})

documentation: |-
    Time and frequency synchronisation, and OFDM demodulation, on all of one user's \
    antennas. It finds each frame's preamble by Schmidl-Cox correlation. It corrects \
    the DC offset, a carrier frequency offset (CFO) of up to ±6 subcarrier spacings, \
    each OFDM symbol's common phase error, and the sampling clock offset.

    Input: a vector across the Nrx receive antennas for each sample, at any scale. \
    Streams to Vector makes it from a USRP Source.
    Input tag "rx_time", as gr-uhd gives it: a jump, as after an overflow, drops the \
    frame under way.
    Output: a vector across the Nrx receive antennas for each data subcarrier of the \
    OFDM symbols after a frame's header. It goes to a GSFIM Estimator.
    Output tag "frame_info", on each frame's first item: a dictionary of its header \
    and of what has been measured.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths. It must \
    be the same as the base station's.

    In a Function Probe or a Python Snippet, counts() gives a dictionary of samples, \
    frames, missed_frames, bad_headers, foreign_frames (of another link or version), \
    cut_frames and gaps.

file_format: 1
