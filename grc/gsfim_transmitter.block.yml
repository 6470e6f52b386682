# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_transmitter
label: GSFIM Transmitter
category: '[GSFIM]/Transmit'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: ideal_channel
    label: Perfect CSI
    dtype: raw
    default: gsfim_simulated_channel_0
    hide: part

inputs:
# While the link is in error, eight ports keep the wires of up to eight users.
-   domain: stream
    label: user
    dtype: byte
    multiplicity: ${ getattr(config, 'users', 8) }
-   domain: message
    id: channel
    optional: true
    hide: ${ ideal_channel is not None }

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'tx_antennas', 1) }

asserts:
- ${ gsfim.companion.check(gsfim.precoder, config, ideal_channel) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.transmitter(${config}, ${ ideal_channel or None })

documentation: |-
    The complete transmitter for a simulation with ideal timing: a mapper, a rotator \
    and an interleaver for each user, the precoder and the OFDM modulator. It sends no \
    preamble or pilots, and must be given channel state information (CSI). With a \
    radio, use the GSFIM Base Station.

    Inputs: each user's bytes, read most significant bit first. The block ends with \
    the frame in which the first input does, and fills that frame up with zero bits.
    Output: a vector across the Ntx transmit antennas for each sample.
    Output tag "frame": the frame's number, from 0, on its first item.
    Message input "channel", shown when Perfect CSI is empty: the channel to precode \
    for from the next frame on. It is a complex vector, bare or in a PDU, in the order \
    [data subcarrier][receive antenna of all users, user 0 first][transmit antenna]. A \
    message of the wrong type or size is logged and dropped. Until the first one, \
    virtual antenna i goes out on transmit antenna i modulo Ntx.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths and the \
    number of inputs.
    Perfect CSI: the ID of a GSFIM Simulated Channel, which then gives the precoder \
    each frame's exact channel. None, or an empty field, takes the channel from \
    messages instead.

file_format: 1
