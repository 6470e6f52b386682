# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_scheduler
label: GSFIM Scheduler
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
    label: user
    dtype: byte
    multiplicity: ${ getattr(config, 'users', 8) }

asserts:
- ${ gsfim.companion.check(gsfim.scheduler, config, frames) }

templates:
    imports: from gnuradio import gsfim
    make: gsfim.scheduler(${config}, ${frames})

documentation: |-
    The first stage of an over-the-air transmitter made of single blocks. For each \
    frame it chooses the users to serve and their precoder, from the channel state \
    information (CSI) that they report, and does the channel coding.

    Each output goes through a Mapper, a Rotator, an Interleaver and a Pilot Inserter \
    to the Precoder, and on through the Frame Assembler to the OFDM Modulator. That \
    chain sends what a GSFIM Framer would. A block of your own may stand anywhere in \
    it, if it keeps the number of items and passes the tags on. The example chain.grc \
    shows it.

    Inputs: each user's bytes, from its GSFIM Packet Encoder. The block ends when all \
    inputs have ended.
    Message input "report": the CSI reports of all users, from their GSFIM Estimators \
    or User Terminals.
    Message input "radio", optional: the async_msgs of a USRP Sink. Each underflow \
    increases the lead, which is how far ahead of its transmit time a frame is \
    generated, up to the max_lead of set_time().
    Outputs: each user's coded bits, packed into bytes.
    Output tag "frame_plan", on each frame's first item: a dictionary with "frame", \
    "time", "user", "bytes", "order" and "symbols". It also carries the header and the \
    precoder's weights to the blocks that follow.

    Link: the ID of a GSFIM Link Configuration, which sets the number of ports.
    Frame Settings: the ID of a GSFIM Frame Settings block, which holds the codes, the \
    back-off and the timing.

    set_time(radio_time, lead) and counts() are as the GSFIM Framer's.

file_format: 1
