# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_receiver
label: GSFIM Receiver
category: '[GSFIM]/Receive'
flags: [python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: detector
    label: Detector
    dtype: raw
    default: "'near-ml'"
    options: ["'near-ml'", "'ml'", "'ep'", "'admm'", "'obmmse'", "'smmp'", "'zf'",
              "'mmse'"]
    option_labels: [near-ml, ml, ep, admm, obmmse, smmp, zf, mmse]
    hide: ${ 'none' if isinstance(detector, str) else 'part' }
-   id: ideal_channel
    label: Ideal Channel
    dtype: raw
    default: gsfim_simulated_channel_0
    hide: part
-   id: user
    label: User
    dtype: int
    default: '0'
-   id: soft
    label: Soft Output
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part

inputs:
-   domain: stream
    dtype: complex
    vlen: ${ getattr(config, 'rx_antennas', 1) }

outputs:
-   domain: stream
    dtype: byte
-   domain: stream
    label: soft
    dtype: float
    hide: ${ not soft }
-   domain: message
    id: constellation
    optional: true
-   domain: message
    id: activity
    optional: true

asserts:
- ${ gsfim.companion.check(gsfim.receiver, config, detector, ideal_channel, user, soft) }

templates:
    imports: from gnuradio import gsfim
    make: |-
        gsfim.receiver(${config}, ${detector}, ${ ideal_channel or None }, ${user}, ${soft})
    callbacks:
    - set_detector(${detector})

documentation: |-
    One user's whole receiver for a link with ideal timing: the OFDM demodulator, the \
    deinterleaver and the demapper. With a radio, use the GSFIM User Terminal.

    Input: a vector across the Nrx receive antennas for each sample. The block does \
    not synchronise: the first item must be the start of a frame.
    Output "out": the user's bytes, filled most significant bit first. They include \
    the padding of the last frame.
    Output "soft", if switched on: a float for each bit, ln(P(1)/P(0)). As in gr-fec, \
    positive means 1.
    Input tag "channel", without an ideal channel: what this user sees through the \
    precoder, as a complex vector in the order [data subcarrier][receive \
    antenna][virtual antenna].
    Input tag "noise_power", without an ideal channel: N0 at one receive antenna, as a \
    number.
    A tag holds from the start of the OFDM symbol that it is in; one that does not fit \
    is logged and dropped. Until the block knows a channel, it takes the identity and \
    a noise power of 0.01. No tags pass.
    Message output "constellation", optional: soft estimates of one OFDM symbol's QAM \
    symbols, up to 10 times a second. It fits a QT GUI Constellation Sink of the type \
    Complex Message.
    Message output "activity", optional: which entries of that symbol were found \
    active, as a row of 1 and 0 for each virtual antenna. It fits a QT GUI Time Raster \
    Sink of the type Float Message, with a column for each data subcarrier.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.
    Detector: a name in quotes, such as 'admm', or the ID of a GSFIM Detector Settings \
    block. It can change while the flowgraph runs, and takes effect at the next OFDM \
    symbol.
        near-ml: ep, then an exact search where its answer fits badly. The usual \
    choice.
        ml: maximum likelihood by an exact search. The fewest wrong subblocks; slow at \
    low SNR.
        ep: expectation propagation.
        admm: the alternating direction method of multipliers.
        obmmse: ordered block MMSE, which tries the sets of active positions, \
    likeliest first.
        smmp: a greedy tree search (multipath matching pursuit).
        zf, mmse: the linear zero-forcing and MMSE detectors, as baselines.
    Ideal Channel: the ID of the GSFIM Simulated Channel that gives each frame's \
    channel and the noise power. None, or an empty field, takes them from tags \
    instead.
    User: whose part of the ideal channel to use, from 0. It must match the Channel \
    Model's output that feeds this block.
    Soft Output: adds the "soft" port. It needs near-ml, ml, ep, zf or mmse.

file_format: 1
