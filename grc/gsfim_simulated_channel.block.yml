# SPDX-License-Identifier: GPL-3.0-or-later

id: gsfim_simulated_channel
label: GSFIM Simulated Channel
category: '[GSFIM]/Settings'
flags: [show_id, not_dsp, python]

parameters:
-   id: config
    label: Link
    dtype: raw
    default: gsfim_link_config_0
    hide: part
-   id: profile
    label: Profile
    dtype: enum
    default: etu
    options: [iid, epa, eva, etu]
    option_labels: [IID, EPA, EVA, ETU]
-   id: snr_db
    label: SNR (dB)
    dtype: real
    default: '30'
-   id: seed
    label: Seed
    dtype: int
    default: '1'

asserts:
- >-
    ${ isinstance(config, gsfim.link_config)
    # Link must be the ID of a valid GSFIM Link Configuration. }

value: |-
    ${ config and gsfim.simulated_channel(config, profile, snr_db, seed) }

templates:
    imports: from gnuradio import gsfim
    var_make: |-
        self.${id} = ${id} = gsfim.simulated_channel(
            ${config}, '${profile}', ${snr_db}, ${seed})
    callbacks:
    - set_snr_db(${snr_db})

documentation: |-
    A seeded fading channel from the base station to all users, and ideal knowledge of \
    it.

    Put this block's ID in the Channel field of the GSFIM Channel Model, which applies \
    it, and in the Ideal Channel field of the precoder and the demappers (or of the \
    transmitter and the receivers). They then agree on every frame's channel without a \
    feedback loop.

    Link: the ID of a GSFIM Link Configuration.
    Profile: the delays and powers of the paths. EPA, EVA and ETU are the pedestrian, \
    vehicular and urban profiles of 3GPP TS 36.104, from the shortest to the longest; \
    the link's prefix must cover the profile. IID fades every subcarrier \
    independently.
    SNR (dB): the mean energy sent per user and data subcarrier, over the noise power \
    N0 at one receive antenna. float('inf') turns the noise off. It can change while \
    the flowgraph runs, for example from a QT GUI Range.
    Seed: a whole number from 0 up. The same seed gives the same fading and noise.

file_format: 1
