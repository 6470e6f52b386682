# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_payload_decoder
label: GSFIM Payload Decoder
category: '[GSFIM]/Over the Air'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: soft
    label: Soft Input
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
-   id: custom_code
    label: Custom Code
    dtype: raw
    hide: part
-   id: stop_at_end
    label: Stop at End
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if stop_at_end else 'part' }

inputs:
-   domain: stream
    dtype: ${ 'float' if soft else 'byte' }

outputs:
-   domain: stream
    dtype: byte
    optional: true
-   domain: message
    id: packets
    optional: true
-   domain: message
    id: measurement
    optional: true

asserts:
- ${ gsfim.companion.check(gsfim.payload_decoder, config, soft, custom_code=custom_code) }

templates:
    imports: from gnuradio import gsfim
    make: |-
        gsfim.payload_decoder(
            ${config}, ${soft}, custom_code=${ custom_code or None },
            stop_at_end=${stop_at_end})

documentation: |-
    Channel decoding of a demapper's output into packets, in an over-the-air receiver \
    made of single blocks: Synchronizer, Estimator, Deinterleaver, Demapper and this \
    one. Leave the demapper's Perfect CSI empty. The example own_demapper.grc has a \
    Python block in its place.

    Input: the demapper's bytes, or its log-likelihood ratios (LLRs). Each frame begins \
    at the estimator's tag "frame_info", which names the user and the code.
    Output "out", optional: the payloads of the intact packets, with the tags of a GSFIM \
    Frame Decoder.
    Message output "packets": a PDU for each intact packet.
    Message output "measurement": as the frame decoder's, without "evm" and "passes".

    Link: the ID of a GSFIM Link Configuration.
    Soft Input: takes each bit's LLR as a float, ln(P(1)/P(0)), which loses fewer \
    packets. Switch on the demapper's Soft Output for that, and connect its other \
    output to a Null Sink.
    Custom Code: the ID of a GSFIM Channel Code with a decoder, if the base station uses \
    a code from gr-fec.
    Stop at End: ends the outputs once the base station says that this user's stream has \
    ended.

    counts(), last_measurement() and undecodable_frames() are as the frame decoder's.

file_format: 1
