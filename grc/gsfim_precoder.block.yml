# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_precoder
label: GSFIM Precoder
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
    dtype: complex
    vlen: ${ getattr(config, 'virtual_antennas', 1) }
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
    make: gsfim.precoder(${config}, ${ ideal_channel or None })

documentation: |-
    Multi-user MIMO precoding: it combines all users' signals on the transmit antennas \
    so that they do not interfere. The link chooses the method, which is block \
    diagonalization by default. It needs channel state information (CSI): perfect from \
    a simulated channel, or from messages, or through a GSFIM Scheduler.

    Inputs: one per user, from its GSFIM Interleaver: a vector across its Ns virtual \
    antennas for each data subcarrier. The block ends when any input does.
    Output: a vector across the Ntx transmit antennas for each data subcarrier, for \
    the GSFIM OFDM Modulator.
    Output tag "frame": the frame's number, from 0, on its first item.
    Message input "channel", shown when Perfect CSI is empty: the channel to precode \
    for. It is a complex vector, bare or in a PDU, in the order [data \
    subcarrier][receive antenna of all users, user 0 first][transmit antenna]. The \
    PDU's "noise_power", on the channel's scale, is what the regularized precoder is \
    designed for. The stream continues while the new weights are computed, and they \
    apply from the next frame after that. A message of the wrong type or size is \
    logged and dropped. Until the first one, virtual antenna i goes out on transmit \
    antenna i modulo Ntx. A warning names each user whose channel is rank-deficient.
    Behind a GSFIM Scheduler and Pilot Inserters, the tag "frame_plan" gives each \
    frame's weights, and the output goes to the Frame Assembler. Leave Perfect CSI \
    empty then.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths and the \
    number of inputs.
    Perfect CSI: the ID of a GSFIM Simulated Channel, which then gives the precoder \
    each frame's exact channel. None, or an empty field, takes the channel from \
    messages instead.

file_format: 1
