# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_error_counter
label: GSFIM Error Counter
category: '[GSFIM]/Measure'
flags: [python]

inputs:
-   domain: stream
    label: sent
    dtype: byte
-   domain: stream
    label: received
    dtype: byte

outputs:
-   domain: stream
    dtype: byte
    optional: true

templates:
    imports: from gnuradio import gsfim
    make: gsfim.error_counter()

documentation: |-
    Measures the bit error rate (BER), by comparing the received bytes with those that \
    were sent.

    Input "sent": the bytes that went into the mapper or the transmitter.
    Input "received": the same user's bytes from the demapper or the receiver.
    Output, optional: the received bytes. It ends with the sent ones, and so leaves \
    out the padding of the last frame.

    Read the counts with a GSFIM Link Meter or a Function Probe, or with a Python \
    Snippet after the flowgraph stops. The functions are bits(), bit_errors() and \
    ber(), which is 0 before any bit. reset() starts again.

file_format: 1
