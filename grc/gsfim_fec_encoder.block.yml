# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_fec_encoder
label: GSFIM FEC Encoder
category: '[GSFIM]/Packets and Codes'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: code
    label: Code
    dtype: raw
    default: "'cc-1/2'"
    options: ["'none'", "'cc-1/2'", "'cc-2/3'", "'cc-3/4'", "'cc-3/7'", "'cc-4/7'",
        "'ldpc-1/3'", "'ldpc-1/2'", "'ldpc-2/3'", "'ldpc-3/4'", "'ldpc-5/6'"]
    option_labels: [none, cc-1/2, cc-2/3, cc-3/4, cc-3/7, cc-4/7,
        ldpc-1/3, ldpc-1/2, ldpc-2/3, ldpc-3/4, ldpc-5/6]
    hide: ${ 'none' if isinstance(code, str) else 'part' }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ gsfim.companion.check(gsfim.fec_encoder, config, code) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.fec_encoder(${config}, ${code})

documentation: |-
    Forward error correction (FEC) for a simulation with ideal timing: it encodes, \
    interleaves and scrambles one user's bytes. Over the air the GSFIM Framer does the \
    same work.

    Input: bytes, such as from a GSFIM Packet Encoder. When they end, the last frame \
    is filled up with zeros.
    Output: bytes for a GSFIM Mapper or Transmitter. Each frame's bits are coded on \
    their own. No tags pass.

    Link: the ID of a GSFIM Link Configuration, which sets the size of a frame.
    Code: a name in quotes, such as 'none', 'cc-1/2' (convolutional) or 'ldpc-3/4' \
    (low-density parity-check), or the ID of a GSFIM Channel Code.

file_format: 1
