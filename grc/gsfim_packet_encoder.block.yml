# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_packet_encoder
label: GSFIM Packet Encoder
category: '[GSFIM]/Packets and Codes'
flags: [python]

parameters:
-   id: packet_size
    label: Packet Size
    dtype: int
    default: '500'

inputs:
-   domain: stream
    dtype: byte
    optional: true
-   domain: message
    id: packets
    optional: true

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ gsfim.companion.check(gsfim.packet_encoder, packet_size) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.packet_encoder(${packet_size})

documentation: |-
    Frames one user's packets as a byte stream, so that the receiver can detect errors \
    and losses. Each packet gets a sequence number and cyclic redundancy checks \
    (CRCs), and grows by 20 bytes.

    Input "in", optional: bytes, which are cut into packets. Only the last may be \
    shorter.
    Message input "packets": PDUs, or bare byte vectors, of 1 to 65536 bytes. Others \
    are dropped and counted, and so are any that arrive while 64 MiB are queued.
    Output: bytes for a GSFIM Framer or FEC Encoder. No tags pass.

    Packet Size: how many bytes of the input "in" make a packet. Messages keep their \
    own sizes.

    The stream ends, with an end-of-stream marker, when the input does. Without an \
    input it ends when the source of the messages does, or when a Python Snippet calls \
    finish(). The counts are packets() and dropped_packets().

file_format: 1
