# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_channel_model
label: GSFIM Channel Model
category: '[GSFIM]/Channel'
flags: [python]

parameters:
-   id: channel
    label: Channel
    dtype: raw
    default: gsfim_simulated_channel_0
    hide: part
-   id: frames
    label: Frame Settings
    dtype: raw
    hide: part

inputs:
-   domain: stream
    dtype: complex
    vlen: ${ channel.config.tx_antennas if hasattr(channel, 'config') else 1 }

outputs:
# While the channel is in error, eight ports keep the wires of up to eight users.
-   domain: stream
    label: user
    dtype: complex
    vlen: ${ channel.config.rx_antennas if hasattr(channel, 'config') else 1 }
    multiplicity: ${ channel.config.users if hasattr(channel, 'config') else 8 }

asserts:
- ${ gsfim.companion.check(gsfim.channel_model, channel, frames) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.channel_model(${channel}, ${ frames or None })

documentation: |-
    Simulates the path from the base station to every user: multipath fading, additive \
    white Gaussian noise (AWGN), and RF impairments (delay, carrier frequency offset, \
    sampling clock offset and DC offset). Without a Doppler shift it is block fading, \
    drawn anew for each frame, or a static channel if Frame Settings is given.

    Input: a vector across the Ntx transmit antennas for each sample, from the start \
    of a frame on. It is taken in whole OFDM symbols.
    Outputs: one per user, with a vector across its Nrx receive antennas for each \
    sample. A delay or a sampling clock offset makes their lengths differ. Connect all \
    of them; a Null Sink will do.
    No tags pass, as none would through the air.

    Channel: the ID of a GSFIM Simulated Channel. The profile, the SNR, the \
    impairments and the seed are set there, and its link sets the vector lengths and \
    the number of outputs.
    Frame Settings: behind a GSFIM Base Station or Framer, the ID of its GSFIM Frame \
    Settings, so that the SNR allows for its back-off. Leave it empty behind a \
    Transmitter or an OFDM Modulator.

file_format: 1
