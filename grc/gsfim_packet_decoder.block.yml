# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_packet_decoder
label: GSFIM Packet Decoder
category: '[GSFIM]/Packets and Codes'
flags: [python]

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte
    optional: true
-   domain: message
    id: packets
    optional: true

templates:
    imports: from gnuradio import gsfim
    make: gsfim.packet_decoder()

documentation: |-
    Recovers the packets of a GSFIM Packet Encoder from a byte stream, and checks each \
    one's cyclic redundancy check (CRC). A packet arrives intact or is counted as \
    lost.

    Input: the encoder's bytes, with any errors, gaps or padding, such as from a GSFIM \
    FEC Decoder.
    Message output "packets": a PDU for each intact packet. Its "number" counts \
    packets, and its "position" the bytes that were sent before it.
    Output "out", optional: the same payloads as bytes. Lost packets are left out. \
    Unlike messages, this stream waits for a slow downstream block.
    Output tags "packet_len" and "position": each payload's size and place, on its \
    first byte.

    In a Function Probe or a Python Snippet, counts() gives a dictionary of packets, \
    bytes, lost_packets, lost_bytes, crc_failures, restarts and has_ended. A loss \
    shows when a later packet, or the end of the stream, arrives.

file_format: 1
