# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_iterative_decoder
label: GSFIM Iterative Decoder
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
-   id: ideal_channel
    label: Perfect CSI
    dtype: raw
    default: gsfim_simulated_channel_0
    hide: part
-   id: user
    label: User
    dtype: int
    default: '0'
-   id: detector
    label: Detector
    dtype: raw
    default: "'iterative'"
    options: ["'iterative'", "'near-ml'", "'ml'", "'ep'", "'admm'", "'obmmse'", "'smmp'", "'zf'",
              "'mmse'"]
    option_labels: [iterative, near-ml, ml, ep, admm, obmmse, smmp, zf, mmse]
    hide: part

inputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }

outputs:
-   domain: stream
    dtype: byte
-   domain: message
    id: constellation
    optional: true
-   domain: message
    id: activity
    optional: true

asserts:
- >-
    ${ gsfim.companion.check(gsfim.iterative_decoder, config, code, ideal_channel, user,
    detector) }

templates:
    imports: from gnuradio import gsfim
    make: |-
        gsfim.iterative_decoder(
            ${config}, ${code}, ${ideal_channel}, ${user}, ${detector})
    callbacks:
    - set_detector(${detector})

documentation: |-
    Iterative detection and decoding (turbo equalisation), for a simulation with ideal \
    timing and perfect channel state information (CSI). The detector and the forward \
    error correction (FEC) decoder exchange log-likelihood ratios (LLRs), which needs \
    about 3 dB less SNR than a GSFIM Demapper followed by a GSFIM FEC Decoder. Over \
    the air the GSFIM Frame Decoder does the same work.

    Input: from a GSFIM Deinterleaver, from the start of a frame on.
    Output: the bytes that the GSFIM FEC Encoder was given. They include the padding \
    of the last frame. No tags pass.
    Message output "constellation", optional: soft estimates of one OFDM symbol's QAM \
    symbols, as a GSFIM Demapper gives them.
    Message output "activity", optional: the activation pattern detected in that \
    symbol, for a GSFIM Activity Map.

    Link: the ID of a GSFIM Link Configuration, which sets the size of a frame.
    Code: a name in quotes, or the ID of a GSFIM Channel Code. It must be the encoder's.
    Perfect CSI: the ID of the GSFIM Simulated Channel that the signal went through.
    User: whose channel that is, from 0.
    Detector: a name in quotes, or the ID of a GSFIM Detector Settings block. Any but \
    iterative detects and decodes once, as does a code from gr-fec. It can change while \
    the flowgraph runs.

file_format: 1
