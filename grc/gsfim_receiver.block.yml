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
    label: Perfect CSI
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
    One user's complete receiver for a simulation with ideal timing: the OFDM \
    demodulator, the deinterleaver and the demapper (the MIMO detector). It does not \
    estimate the channel, so it must be given channel state information (CSI). With a \
    radio, use the GSFIM User Terminal.

    Input: a vector across the Nrx receive antennas for each sample. The block does \
    not synchronise: the first item must be the start of a frame.
    Output "out": the user's bytes, filled most significant bit first. They include \
    the padding of the last frame.
    Output "soft", if switched on: each bit's log-likelihood ratio (LLR), \
    ln(P(1)/P(0)), as a float. As in gr-fec, positive means 1.
    Input tag "channel", without perfect CSI: the equivalent channel (the channel \
    times the precoder), as a complex vector in the order [data subcarrier][receive \
    antenna][virtual antenna].
    Input tag "noise_power", without perfect CSI: the noise power N0 at one receive \
    antenna, as a number.
    A tag holds from the start of the OFDM symbol that it is in; one of the wrong type \
    or size is logged and dropped. Until the block knows a channel, it assumes an \
    identity matrix and a noise power of 0.01. No tags pass.
    Message output "constellation", optional: soft estimates of one OFDM symbol's QAM \
    symbols, up to 10 times a second. Connect it to a QT GUI Constellation Sink of the \
    type Complex Message.
    Message output "activity", optional: the activation pattern detected in that \
    symbol, for a GSFIM Activity Map. It has a row for each virtual antenna and a \
    column for each data subcarrier, with 1 for active and 0 for inactive.

    Link: the ID of a GSFIM Link Configuration, which sets the vector lengths.
    Detector: a name in quotes, such as 'admm', or the ID of a GSFIM Detector Settings \
    block. It can change while the flowgraph runs, and takes effect at the next OFDM \
    symbol.
        near-ml: ep, then a sphere search of the subblocks where its decision is in \
    doubt. The usual choice.
        ml: exact maximum likelihood (ML) detection by a sphere search. It has the \
    lowest subblock error rate, but is slow at low SNR, and can stall a flowgraph if \
    the CSI is outdated.
        ep: expectation propagation (EP).
        admm: the alternating direction method of multipliers (ADMM).
        obmmse: ordered block minimum mean-squared error (OB-MMSE) detection, which \
    tries the activation patterns, likeliest first.
        smmp: multipath matching pursuit with slicing (sMMP), a greedy tree search.
        zf, mmse: the linear zero-forcing and MMSE detectors, as baselines.
    Perfect CSI: the ID of a GSFIM Simulated Channel, which then gives the detector \
    each frame's exact channel and noise power. None, or an empty field, takes them \
    from tags instead.
    User: whose perfect CSI to use, from 0. It must match the Channel Model's output \
    that feeds this block.
    Soft Output: adds the "soft" port. It needs near-ml, ml, ep, zf or mmse.

file_format: 1
