# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_fec_decoder
label: GSFIM FEC Decoder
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
-   id: soft
    label: Soft Input
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part

inputs:
-   domain: stream
    dtype: ${ 'float' if soft else 'byte' }

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ gsfim.companion.check(gsfim.fec_decoder, config, code, soft) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.fec_decoder(${config}, ${code}, ${soft})

documentation: |-
    Forward error correction (FEC) decoding, for a simulation with ideal timing: the \
    inverse of the GSFIM FEC Encoder. Over the air the GSFIM Frame Decoder does the \
    same work.

    Input: from a GSFIM Demapper or Receiver, from the start of a frame on: its \
    log-likelihood ratios (LLRs), or its hard decisions as bytes.
    Output: the decoded bytes, such as for a GSFIM Packet Decoder. They include the \
    padding of the last frame. No tags pass.

    Link: the ID of a GSFIM Link Configuration, which sets the size of a frame.
    Code: a name in quotes, such as 'none', 'cc-1/2' (convolutional) or 'ldpc-3/4' \
    (low-density parity-check), or the ID of a GSFIM Channel Code. It must be the \
    encoder's.
    Soft Input: takes the LLRs of the "soft" output, which corrects more errors. \
    Otherwise it takes the bytes of "out".

file_format: 1
