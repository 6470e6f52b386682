# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_framer
label: GSFIM Framer
category: '[GSFIM]/Over the Air'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: frames
    label: Frame Settings
    dtype: raw
    default: gsfim_frame_settings_0
    hide: part

inputs:
# While the link is in error, eight ports keep the wires of up to eight users.
-   domain: stream
    label: user
    dtype: byte
    multiplicity: ${ getattr(config, 'users', 8) }
-   domain: message
    id: report
    optional: true
-   domain: message
    id: radio
    optional: true

outputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'tx_antennas', 1) }

asserts:
- ${ gsfim.companion.check(gsfim.framer, config, frames) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.framer(${config}, ${frames})

documentation: |-
    Turns the users' bytes into frames that a radio can send. It does the channel \
    coding, index modulation, precoding and OFDM modulation, and adds the preamble, \
    the header, sounding symbols and pilots.

    Precoding needs channel state information (CSI). So the block first sends only \
    sounding symbols, from which the users estimate their channels and report them. It \
    serves the users whose CSI reports are recent, and queues the others' data. A \
    single user is served without reports too.

    Inputs: each user's bytes, from its GSFIM Packet Encoder. The block ends when all \
    inputs have ended.
    Message input "report": the CSI reports of all users, from their GSFIM User \
    Terminals or Estimators. One that is malformed, stale or from an unknown user is \
    dropped and counted.
    Message input "radio", optional: the async_msgs of a USRP Sink. Each underflow \
    increases the lead, which is how far ahead of its transmit time a frame is \
    generated, up to the max_lead of set_time().
    Output: a vector across the Ntx transmit antennas for each sample, scaled for a \
    DAC. Vector to Streams splits it for a USRP Sink.
    Output tag "packet_len": the number of a frame's samples, on its first. For \
    bursts, give this name to the USRP Sink as its length tag (TSB tag name).
    Output tag "tx_time": when the frame is to be sent, as gr-uhd takes it.
    Output tag "frame": the frame's number, from 0.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths and the \
    number of inputs.
    Frame Settings: the ID of a GSFIM Frame Settings block, which holds the codes, the \
    back-off and the timing.

    In a simulation, time passes only with the samples, and no frame is made while no \
    user has bytes waiting. With a radio, call set_time(radio_time, lead) from a \
    Python Snippet before the start, and again every second or so. Each frame is then \
    made between half and all of lead seconds before its "tx_time", and sounding \
    continues while there is nothing to send. The example usrp_base_station.grc shows \
    how.

    counts() gives a dictionary of the frames, the clipped values, the dropped reports \
    and each user's service.

file_format: 1
